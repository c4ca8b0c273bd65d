module [main]

main = Num.shift_right_by(-1, 1)
