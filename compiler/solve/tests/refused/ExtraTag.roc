module []

light : U8 -> [Red, Green]
light = |n| if n == 0 then Red else Amber
