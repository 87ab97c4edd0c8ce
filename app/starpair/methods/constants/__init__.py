"""The instrument's constants, each from a small page whose result can be adopted.

Source: Handbuch für Küstenvermessungen (1906), §§ 10-13.
"""
