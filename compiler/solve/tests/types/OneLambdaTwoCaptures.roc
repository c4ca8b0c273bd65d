module []

delay = |value| |{}| Inspect.to_str(value)

main = [delay(1u8), delay("one")]
