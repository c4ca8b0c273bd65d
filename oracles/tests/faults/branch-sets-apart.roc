module [main]

main = if Bool.true then (|_| "") else |_| ""
