# --generalize typed
# An opaque type around a function counts as one, however deep.
module [main]

Step a := List a -> List a
Named a := Step a
Same a := a

compose = |@Step(first), @Step(second)| @Step(|items| second(first(items)))
run = |@Named(@Step(step)), items| step(items)

last_two = @Named(compose(@Step(List.reverse), @Step(|items| List.take_first(items, 2))))

main =
    twice = @Same(List.repeat)
    deep = @Named(@Step(|items| List.drop_first(items, 1)))
    @Same(numbers) = twice
    @Same(words) = twice
    (run(last_two, numbers(1u8, 3)), run(last_two, ["a", "b", "c"]), run(deep, words("w", 2)), run(deep, [{}]))

expect main == ([1, 1], ["c", "b"], ["w"], [])
