# As in alpha4, a literal past I64 is a U64, unless a negative one has the same type.
module [main]

main = Num.to_str(List.walk([0], 18446744073709551615, |total, _| Num.mul_wrap(total, 31)))

expect main == "18446744073709551585"
expect Num.to_str(Num.mul_wrap(18446744073709551615, -2)) == "-36893488147419103230"
expect Num.to_str(Num.mul_wrap(-2, 18446744073709551615)) == "-36893488147419103230"
expect Num.to_str(Num.add_wrap(18446744073709551615, 18446744073709551616)) == "36893488147419103231"
