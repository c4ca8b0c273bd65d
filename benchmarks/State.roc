# A state monad: each round builds closures with `bind`, and runs them at once.
module [main]

size = 80_000_000u64

pure = |value| |state| (value, state)

bind = |action, next|
    |state|
        (value, later) = action(state)
        next(value)(later)

random : U64 -> (U64 -> (U64, U64))
random = |bound|
    |state|
        next = Num.add_wrap(Num.mul_wrap(state, 6364136223846793005), 1442695040888963407)
        (Num.shift_right_zf_by(next, 33) % bound, next)

roll = |bonus| bind(random(6), |first| bind(random(20), |second| pure(first * second + bonus)))

play : U64, U64, U64 -> U64
play = |left, score, state|
    if left == 0 then
        score
    else
        (points, later) = roll(score % 4)(state)
        play(left - 1, score + points, later)

main : U64
main = play(size, 0, 1)
