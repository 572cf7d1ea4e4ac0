"""What every program runs within: the card reader, the printer, and the job that holds them."""
