module []

byte : U8
byte = 256
