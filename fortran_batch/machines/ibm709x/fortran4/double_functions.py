"""FORTRAN IV's double-precision library, which never used the 7094's double-precision instructions."""

from __future__ import annotations

from fortran_batch.machines.ibm709x import doubles, floating, pairs, words
from fortran_batch.machines.ibm709x.doubles import divide, library_add, multiply
from fortran_batch.machines.ibm709x.floating import exactly, long_add
from fortran_batch.machines.ibm709x.fortran4.trigonometry import is_upright
from fortran_batch.machines.ibm709x.pairs import DOUBLE_WHOLE, ONE, ZERO, long_fraction, magnitude, negate, with_sign
from fortran_batch.machines.ibm709x.words import FRACTION, MAGNITUDE, SIGN, characteristic, scale
from fortran_batch.machines.indicators import Complaint, Trouble
from fortran_batch.machines.wordcode import Pair, Table, multiply_wide, signal

_EXP_OVERFLOW = Complaint(Trouble.EXP_OVERFLOW, ("0DEXP(X), X GRT THAN 88.029692 NOT ALLOWED", "0SET RESULT = + OMEGA"))
_LOG_OF_ZERO = Complaint(Trouble.LOG_OF_ZERO, ("0DLOG(0) OR DLOG10(0) NOT ALLOWED", "0SET RESULT = - OMEGA"))
_NEGATIVE_LOG = Complaint(Trouble.NEGATIVE_LOG, ("0DLOG(-X) OR DLOG10(-X) NOT ALLOWED", "0EVALUATE FOR +X"))
_SINE_TOO_FAR = Complaint(
    Trouble.BAD_ARGUMENT, ("0DSIN(X) OR DCOS(X), /X/ GRT THAN OR EQ TO PI*2**50 NOT ALLOWED", "0SET RESULT = 0")
)
_NO_DIRECTION = Complaint(Trouble.BAD_ARGUMENT, ("0DATAN2(0,0) NOT ALLOWED", "0SET RESULT = 0"))

_LARGEST = (0o377777777777, 0o344777777777)
_HALF = (0o200400000000, 0o145000000000)
_LOG_OF_TWO = (0o200542710277, 0o145575071737)
_LOG10_OF_E = (0o177674557305, 0o144223345037)
_OCTANT = (0o200622077325, 0o145042055060)
_HALF_PI = (0o201622077325, 0o146042055061)
_PI = (0o202622077325, 0o147042055061)
_ROOT_OF_THREE = (0o201673317272, 0o146054114525)
_ROOT_OF_THREE_LESS_ONE = (0o200566636564, 0o145130231252)
# In fixed point, with 34 bits after the point, and the next 35.
_LOG2_OF_E, _LOG2_OF_E_LOW = 0o270524354512, 0o340577027357

_EXP_SERIES = Table(
    [
        (0o142532374743, 0o107537467743),
        (0o145701221314, 0o112343676276),
        (0o151670457337, 0o116044431210),
        (0o155542424727, 0o122264337060),
        (0o160777640427, 0o125426625754),
        (0o164503021727, 0o131237013176),
        (0o167535417775, 0o134747136776),
        (0o172473125333, 0o137657134507),
        (0o174706541065, 0o141603405315),
        (0o176753767577, 0o143701275247),
        (0o200542710277, 0o145575071765),
        (0o201400000000, 0o146000000001),
    ]
)
_LOG_SERIES = Table(
    [
        (0o176457233057, 0o143452334563),
        (0o176471463374, 0o143233335177),
        (0o176564315145, 0o143220456006),
        (0o176707070500, 0o143002037553),
        (0o177444444445, 0o144050500411),
        (0o177631463146, 0o144313656522),
        (0o200525252525, 0o145252525533),
        (0o202400000000, 0o147000000002),
    ]
)
_COSINE_SERIES = Table(
    [
        (0o137763726026, 0o104102620745),
        (0o547646623713, 0o514740433061),
        (0o156741751757, 0o123324334421),
        (0o565525647437, 0o532344353644),
        (0o173403603702, 0o140015421766),
        (0o577473647462, 0o544337105501),
        (0o201400000000, 0o146000000000),
    ]
)
_SINE_SERIES = Table(
    [
        (0o133743747016, 0o100265505502),
        (0o543743000706, 0o510575743132),
        (0o153520360277, 0o120320455223),
        (0o562462645463, 0o527427133062),
        (0o170506327431, 0o135672607757),
        (0o575512567471, 0o542422676173),
        (0o200622077325, 0o145042055063),
    ]
)
# A and B for each stage of a continued fraction, B / (A + x*x + ...), from the innermost.
_ATAN_STAGES = Table(
    [
        ((0o201503750266, 0o146215675354), (0o575502167171, 0o542623566535)),
        ((0o202421475516, 0o147135555470), (0o601464652334, 0o546216516352)),
        ((0o203641102513, 0o150504766775), (0o604667070204, 0o551374053176)),
        ((0o203464256777, 0o150355624132), (0o600653574647, 0o545152175341)),
    ]
)
_SECTOR_MIDDLES = Table([ZERO, (0o200414052216, 0o145026563313), _HALF_PI, (0o201414052216, 0o146026563313)])


def _series(coefficients: Table[Pair], terms: int, x: Pair) -> Pair:
    total = coefficients[0]
    for term in range(1, terms):
        total = library_add(multiply(total, x), coefficients[term])
    return total


def exp(x: Pair) -> Pair:
    """x / log 2 is split, in fixed point, into a whole number and a rest from 0 to 1, which goes to a series."""
    if 0o207540074635 < x[0] < SIGN:
        signal(_EXP_OVERFLOW)
        return _LARGEST
    if x[0] >= 0o607545523741:
        return ZERO
    upper, lower = long_fraction(x) >> 19, long_fraction(x) % (1 << 19) << 16
    high, low = multiply_wide(upper, _LOG2_OF_E, 8)
    low += _rounded_product(lower, _LOG2_OF_E) + _rounded_product(upper, _LOG2_OF_E_LOW)
    power = high + (low >> 8) >> 135 - characteristic(x[0])
    whole, sign = power >> 54, x[0] & SIGN
    high, low = sign | 128 << 27 | power >> 27 & FRACTION, sign | 101 << 27 | power & FRACTION
    if sign:
        whole, high = -whole - 1, floating.add(high, words.ONE)
    high, low = _series(_EXP_SERIES, 12, long_add(high, low))
    return scale(high, whole), scale(low, whole)


def _rounded_product(a: int, b: int) -> int:
    high, low = multiply_wide(a, b, 35)
    return high + (low >> 34)


def log(x: Pair) -> Pair:
    """An odd series in (f - k) / (f + k), where f is the fraction and k is 1 or one half, whichever is nearer."""
    if not x[0] & MAGNITUDE:
        signal(_LOG_OF_ZERO)
        return negate(_LARGEST)
    if x[0] & SIGN:
        signal(_NEGATIVE_LOG)
    is_high = (x[0] & FRACTION) << 8 | characteristic(x[1]) >= 0o265011714640
    centre, power = ONE if is_high else _HALF, characteristic(x[0]) - 129 + is_high
    fraction = 128 << 27 | x[0] & FRACTION, 101 << 27 | x[1] & FRACTION
    ratio = divide(long_add(floating.subtract(fraction[0], centre[0]), fraction[1]), library_add(fraction, centre))
    part = multiply(_series(_LOG_SERIES, 8, multiply(ratio, ratio)), ratio)
    return library_add(part, multiply(exactly(power >> 63 & SIGN, abs(power), 0), _LOG_OF_TWO))


def log10(x: Pair) -> Pair:
    natural = log(x)
    return multiply(natural, _LOG10_OF_E) if x[0] & MAGNITUDE else natural


def sin(x: Pair) -> Pair:
    """The sine's or the cosine's series, in the part of an octant from the nearest multiple of a right angle."""
    angle = divide(magnitude(x), _OCTANT)
    exponent, octant = characteristic(angle[0]), 0
    if exponent < 103:
        return x
    if exponent > 180:
        signal(_SINE_TOO_FAR)
        return ZERO
    if exponent > 128:
        places = DOUBLE_WHOLE - exponent
        octant, rest = (long_fraction(angle) >> places) % 8, long_fraction(angle) & (1 << places) - 1
        angle = exactly(0, (1 << places) - rest if octant % 2 else rest, -places)
    square = multiply(angle, angle)
    size = _series(_COSINE_SERIES, 7, square) if octant + 1 & 2 else multiply(_series(_SINE_SERIES, 7, square), angle)
    return with_sign(size, x[0] ^ (octant > 3) * SIGN)


def cos(x: Pair) -> Pair:
    return sin(library_add(with_sign(x, SIGN), _HALF_PI))


def atan(x: Pair) -> Pair:
    """A continued fraction for the angle from the nearest multiple of 30 degrees."""
    exponent, tangent, sector = characteristic(x[0]), magnitude(x), 0
    if exponent > 182:
        return with_sign(_HALF_PI, x[0])
    if exponent <= 101:
        return x
    if exponent > 128:
        tangent, sector = divide((0o201400000000, 0o546000000000), tangent), 2
    if tangent[0] > 0o177422302430:
        top = library_add(library_add(multiply(tangent, _ROOT_OF_THREE_LESS_ONE), negate(ONE)), tangent)
        tangent, sector = divide(top, library_add(tangent, _ROOT_OF_THREE)), sector + 1
    square, ratio = multiply(tangent, tangent), ZERO
    for offset, top in _ATAN_STAGES:
        ratio = divide(top, library_add(library_add(ratio, offset), square))
    angle = library_add(multiply(multiply(ratio, square), tangent), tangent)
    return with_sign(library_add(negate(angle) if sector > 1 else angle, _SECTOR_MIDDLES[sector]), x[0])


def atan2(y: Pair, x: Pair) -> Pair:
    if not (y[0] | x[0]) & MAGNITUDE:
        signal(_NO_DIRECTION)
        return ZERO
    if is_upright(y[0], x[0], 54):
        return with_sign(_HALF_PI, y[0])
    angle = atan(divide(y, x))
    return library_add(with_sign(_PI, angle[0] ^ SIGN), angle) if x[0] & SIGN else angle


def mod(a: Pair, b: Pair) -> Pair:
    if not b[0] & MAGNITUDE:
        return a
    rest = doubles.add(negate(multiply(pairs.whole_part(divide(a, b)), b)), a)
    return rest if rest[0] & MAGNITUDE else ZERO
