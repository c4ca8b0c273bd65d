module [main]

# Each level calls the next with two different closures, so a copy for each function set doubles
# with every level. The late route must share sets to stay within its allowance.

same = |action| action

level0 = same(|g| g({}))
level1 = same(|g| if g({}) > 99 then level0(|x| g(x)) else level0(|x| g(x) + 1))
level2 = same(|g| if g({}) > 99 then level1(|x| g(x)) else level1(|x| g(x) + 1))
level3 = same(|g| if g({}) > 99 then level2(|x| g(x)) else level2(|x| g(x) + 1))
level4 = same(|g| if g({}) > 99 then level3(|x| g(x)) else level3(|x| g(x) + 1))
level5 = same(|g| if g({}) > 99 then level4(|x| g(x)) else level4(|x| g(x) + 1))
level6 = same(|g| if g({}) > 99 then level5(|x| g(x)) else level5(|x| g(x) + 1))
level7 = same(|g| if g({}) > 99 then level6(|x| g(x)) else level6(|x| g(x) + 1))
level8 = same(|g| if g({}) > 99 then level7(|x| g(x)) else level7(|x| g(x) + 1))
level9 = same(|g| if g({}) > 99 then level8(|x| g(x)) else level8(|x| g(x) + 1))

main = level9(|_| 1u8)

expect main == 10
