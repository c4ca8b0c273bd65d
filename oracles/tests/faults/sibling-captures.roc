module [main]

main = |h2|
    helper = step
    step = |_| if Bool.true then h2 else helper(0)
    0
