module [main]

# Each level hands two lambdas of its own to the level below. With a lambda known by the instance around it,
# `level0` would have 2 to the power of 24 keys.

level0 = |f| f(1u64)

level1 = |f| if f(0) > 9000 then level0(|x| f(x) + 1) else level0(|x| x + f(2))

level2 = |f| if f(0) > 9000 then level1(|x| f(x) + 1) else level1(|x| x + f(2))

level3 = |f| if f(0) > 9000 then level2(|x| f(x) + 1) else level2(|x| x + f(2))

level4 = |f| if f(0) > 9000 then level3(|x| f(x) + 1) else level3(|x| x + f(2))

level5 = |f| if f(0) > 9000 then level4(|x| f(x) + 1) else level4(|x| x + f(2))

level6 = |f| if f(0) > 9000 then level5(|x| f(x) + 1) else level5(|x| x + f(2))

level7 = |f| if f(0) > 9000 then level6(|x| f(x) + 1) else level6(|x| x + f(2))

level8 = |f| if f(0) > 9000 then level7(|x| f(x) + 1) else level7(|x| x + f(2))

level9 = |f| if f(0) > 9000 then level8(|x| f(x) + 1) else level8(|x| x + f(2))

level10 = |f| if f(0) > 9000 then level9(|x| f(x) + 1) else level9(|x| x + f(2))

level11 = |f| if f(0) > 9000 then level10(|x| f(x) + 1) else level10(|x| x + f(2))

level12 = |f| if f(0) > 9000 then level11(|x| f(x) + 1) else level11(|x| x + f(2))

level13 = |f| if f(0) > 9000 then level12(|x| f(x) + 1) else level12(|x| x + f(2))

level14 = |f| if f(0) > 9000 then level13(|x| f(x) + 1) else level13(|x| x + f(2))

level15 = |f| if f(0) > 9000 then level14(|x| f(x) + 1) else level14(|x| x + f(2))

level16 = |f| if f(0) > 9000 then level15(|x| f(x) + 1) else level15(|x| x + f(2))

level17 = |f| if f(0) > 9000 then level16(|x| f(x) + 1) else level16(|x| x + f(2))

level18 = |f| if f(0) > 9000 then level17(|x| f(x) + 1) else level17(|x| x + f(2))

level19 = |f| if f(0) > 9000 then level18(|x| f(x) + 1) else level18(|x| x + f(2))

level20 = |f| if f(0) > 9000 then level19(|x| f(x) + 1) else level19(|x| x + f(2))

level21 = |f| if f(0) > 9000 then level20(|x| f(x) + 1) else level20(|x| x + f(2))

level22 = |f| if f(0) > 9000 then level21(|x| f(x) + 1) else level21(|x| x + f(2))

level23 = |f| if f(0) > 9000 then level22(|x| f(x) + 1) else level22(|x| x + f(2))

level24 = |f| if f(0) > 9000 then level23(|x| f(x) + 1) else level23(|x| x + f(2))

main = level24(|x| x + 1)

expect main == 50
