"""Switches the relay or plug that feeds a strip."""
