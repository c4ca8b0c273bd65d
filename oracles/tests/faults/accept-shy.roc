module [main]

Measure implements
    score : a where a implements Measure

main = score
