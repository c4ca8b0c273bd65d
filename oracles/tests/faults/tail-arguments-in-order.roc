module [main]

blend = |fuel, n, m| if fuel == 0 then m else blend(0, 0, n)

main = blend(1, 1, 0)
