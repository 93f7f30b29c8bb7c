"""What rules compute with: exact numbers, quantities, periods and exchange days."""
