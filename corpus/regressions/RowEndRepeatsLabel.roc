module [main]

# The end that two unions share gets a tag that one of them lists already.
first : [Red]rest, [Blue]rest -> [Red]rest
first = |color, _| color

main = Inspect.to_str(first(Red, Red))

expect main == "Red"
