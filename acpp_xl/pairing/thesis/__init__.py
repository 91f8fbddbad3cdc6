"""The five methods of Vargas Barco (2009). Each minimizes crews first and idle time second."""
