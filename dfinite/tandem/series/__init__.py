"""The generating functions of Bousquet-Mélou, Fusy and Raschel, as their paper states them."""
