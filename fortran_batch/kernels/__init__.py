"""The numerical methods. Each computes with the numbers it is handed, and knows no cards or pages."""
