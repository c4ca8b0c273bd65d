module []

preset = Num.bitwise_xor
