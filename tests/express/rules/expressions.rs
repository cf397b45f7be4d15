//! Every operator and built-in, also with `?`.

use super::assert_values;

/// Functions that give an initializer a kind.
const KINDS: &str = "
    FUNCTION a_set(x : AGGREGATE OF GENERIC) : SET OF GENERIC; RETURN (x); END_FUNCTION;
    FUNCTION a_bag(x : AGGREGATE OF GENERIC) : BAG OF GENERIC; RETURN (x); END_FUNCTION;
    FUNCTION a_list(x : AGGREGATE OF GENERIC) : LIST [1:9] OF GENERIC; RETURN (x); END_FUNCTION;
    FUNCTION an_array(x : AGGREGATE OF GENERIC; low : INTEGER) : ARRAY [low : low + 2] OF GENERIC;
        RETURN (x);
    END_FUNCTION;";

#[test]
fn logic_has_three_values_and_takes_a_missing_one_as_unknown() {
    let (names, mut cases) = (["FALSE", "UNKNOWN", "TRUE"], String::new());
    let operands = [("FALSE", 0), ("UNKNOWN", 1), ("TRUE", 2), ("?", 1)];
    for (left, a) in operands {
        cases += &format!("NOT {left} => {}\n", names[2 - a]);
        for (right, b) in operands {
            let xor = if a == 1 || b == 1 { 1 } else { 2 * usize::from(a != b) };
            for (operator, result) in [("AND", a.min(b)), ("OR", a.max(b)), ("XOR", xor)] {
                cases += &format!("{left} {operator} {right} => {}\n", names[result]);
            }
        }
    }
    assert_values("", &cases);
}

#[test]
fn every_other_operator_passes_on_a_missing_operand() {
    let mut cases = String::from("-? => ?\n+? => ?\n");
    for (operators, result) in
        [("+ - * / DIV MOD ** ||", "?"), ("= <> < <= > >= :=: :<>: IN LIKE", "UNKNOWN")]
    {
        for operator in operators.split(' ') {
            for other in ["?", "2", "'a'", "[2]"] {
                cases += &format!("? {operator} {other} => {result}\n");
                cases += &format!("{other} {operator} ? => {result}\n");
            }
        }
    }
    cases += "{? < 2 < 1} => UNKNOWN\n{3 < ? < 1} => UNKNOWN\n{3 < 2 < ?} => UNKNOWN
        ?[1] => ?\n[1][?] => ?\n'ab'[?] => ?\n'ab'[1:?] => ?\n?[1:2] => ?\n?.a => ?\n?\\subject => ?
        QUERY(x <* ? | TRUE) => ?\n[1 : ?] => ?\n[?, 1] => [?, 1]";
    assert_values("", &cases);
}

#[test]
fn every_built_in_takes_a_missing_argument() {
    let names = "ABS ACOS ASIN BLENGTH COS EXP HIBOUND HIINDEX LENGTH LOBOUND LOG LOG2 LOG10 \
                 LOINDEX SIN SIZEOF SQRT TAN VALUE";
    let cases: String = names.split(' ').map(|name| format!("{name}(?) => ?\n")).collect();
    let others = "
        ATAN(?, 1) => ?
        ATAN(1, ?) => ?
        EXISTS(?) => FALSE
        FORMAT(?, '3I') => ?
        FORMAT(1, ?) => ?
        NVL(?, 2) => 2
        NVL(1, ?) => 1
        NVL(?, ?) => ?
        ODD(?) => UNKNOWN
        ROLESOF(?) => []
        TYPEOF(?) => []
        'S.SUBJECT' IN TYPEOF(?) => FALSE
        USEDIN(?, '') => []
        USEDIN(SELF, ?) => []
        VALUE_IN(?, 1) => UNKNOWN
        VALUE_IN([1], ?) => UNKNOWN
        VALUE_IN([?, 2], 1) => UNKNOWN
        VALUE_UNIQUE(?) => UNKNOWN
        VALUE_UNIQUE([?, 1]) => UNKNOWN
        VALUE_UNIQUE([?, 1, 1.0]) => FALSE";
    assert_values("", &(cases + others));
}

#[test]
fn arithmetic() {
    let cases = "
        1 + 2 * 3 - 4 => 3
        1 + 0.5 => 1.5
        6 / 3 => 2.0
        1 / 0 => ?
        [7 DIV 2, -7 DIV 2, 7 DIV -2, 7.9 DIV 2, 1 DIV 0] => [3, -4, -4, 3, ?]
        [7 MOD 3, -7 MOD 3, 7 MOD -3, 1 MOD 0] => [1, 2, -2, ?]
        [2 ** 10, 2 ** -1, 4 ** 0.5, (-1) ** 0.5] => [1024, 0.5, 2.0, ?]
        9223372036854775807 + 1 => 9.223372036854776e18
        1.E308 * 10 => ?
        [ABS(-2), ABS(-2.5), SQRT(9), SQRT(-1)] => [2, 2.5, 3.0, ?]
        [SIN(0), COS(0), TAN(0), ASIN(0), ACOS(1), ACOS(2)] => [0.0, 1.0, 0.0, 0.0, 0.0, ?]
        [EXP(0), LOG(CONST_E), LOG2(8), LOG10(100), LOG(0)] => [1.0, 1.0, 3.0, 2.0, ?]
        [ATAN(1, 1) / PI, ATAN(-1, 0) / PI, ATAN(1, -1) / PI, ATAN(0, 0)] => [0.25, -0.5, -0.25, ?]
        [ODD(-3), ODD(0)] => [TRUE, FALSE]
        'a' + 1 => stops: an operator or built-in is given a value of the wrong kind
        SQRT('a') => stops: an operator";
    assert_values("", cases);
}

#[test]
fn comparisons() {
    let cases = "
        [1 = 1.0, 1 :=: 1.0, 1 <> 2, 1 :<>: 1, 0.1 + 0.2 = 0.3] => [TRUE, TRUE, TRUE, FALSE, FALSE]
        [1 < 2, 2 <= 2, 2.5 > 2, 1 >= 2] => [TRUE, TRUE, TRUE, FALSE]
        ['a' = 'A', 'a' < 'ab', 'b' < 'ab', %01 < %1] => [FALSE, TRUE, FALSE, TRUE]
        [FALSE < UNKNOWN, UNKNOWN < TRUE, UNKNOWN = UNKNOWN] => [TRUE, TRUE, TRUE]
        [small < large, size.large < small, size.small = small] => [TRUE, FALSE, TRUE]
        [1 = 'a', 1 < 'a'] => [FALSE, UNKNOWN]
        [{1 <= 1 < 2}, {1 < 1 < 2}, {1 < 2 <= 2}, {1 < 2 < 2}] => [TRUE, FALSE, TRUE, FALSE]";
    assert_values("TYPE size = ENUMERATION OF (small, large); END_TYPE;", cases);
}

#[test]
fn strings_and_binaries() {
    let cases = r#"
        'it''s' + "000000E9" => 'it'sé'
        [LENGTH('né'), BLENGTH(%0101)] => [2, 4]
        ['néon'[2], 'néon'[2:4], 'a'[0], 'ab'[2:3], 'ab'[2:1]] => ['é', 'éon', ?, ?, ?]
        [%01 + %1, %0110[2:3]] => [%011, %11]
        [VALUE('-12'), VALUE('1.5E1'), VALUE('inf'), VALUE('1x')] => [-12, 15.0, ?, ?]
        ['Ab1' LIKE '^@#', 'ab1' LIKE '^@#', 'ab' LIKE 'a', 'ab' LIKE 'a?'] => [TRUE, FALSE, FALSE, TRUE]
        ['abcbd' LIKE 'a*b?', '' LIKE '*', 'ab' LIKE 'a&', 'ab' LIKE '&b'] => [TRUE, TRUE, TRUE, FALSE]
        ['ab cd' LIKE '$ $', 'ab cd' LIKE '$', 'ab' LIKE '$b'] => [TRUE, FALSE, FALSE]
        ['a' LIKE '!#', '1' LIKE '!#', '#' LIKE '\#', '1' LIKE '\#'] => [TRUE, FALSE, TRUE, FALSE]
        [FORMAT(10, '+7I'), FORMAT(10, '+07I'), FORMAT(32.7, '3I')] => ['    +10', '+000010', ' 33']
        [FORMAT(-1.256, '6.2F'), FORMAT(123.456, '9.2E')] => [' -1.26', ' 1.23E+02']
        [FORMAT(7123.456, '###,###.##'), FORMAT(7123.456, '#.###,##')] => ['  7,123.46', '7.123,46']
        [FORMAT(-10, '(###)'), FORMAT(10, '(###)'), FORMAT(-1234, '##')] => ['( 10)', '  10 ', '-1234']
        [FORMAT(5, ''), FORMAT(5, 'x'), FORMAT(5, '99999999I')] => ['      5', ?, ?]"#;
    assert_values("", cases);
}

#[test]
fn aggregates() {
    let cases = "
        [1 : 2, 3] => [1, 1, 3]
        a_set([1, 1.0, 2]) + 2 + [2, 3] => [1, 2, 3]
        a_bag([1]) + 1 + a_set([1]) => [1, 1, 1]
        0 + a_list([1]) + a_list([2, 1]) => [0, 1, 2, 1]
        [1, 1] + a_set([1, 2]) => [1, 2]
        a_bag([1, 1, 2]) - 1 => [1, 2]
        a_bag([1, 1, 2]) - [1, 2, 3] => [1]
        a_bag([1, 1, 1, 2]) * a_bag([1, 1, 3]) => [1, 1]
        a_bag([1, 1, 2]) * a_set([1, 2, 3, 4]) => [1, 2]
        [a_bag([1, 1]) <= a_bag([1, 2]), a_set([1]) <= a_bag([1, 2])] => [FALSE, TRUE]
        [a_set([1, 2]) >= [2], a_set([1]) >= [2], [1, ?] >= [2]] => [TRUE, FALSE, UNKNOWN]
        [a_set([1, 2]) = a_set([2, 1]), a_list([1, 2]) = a_list([2, 1])] => [TRUE, FALSE]
        [a_bag([1, 1, 2]) = a_bag([1, 2, 2]), [1, ?] = [1, 2], [1, ?] = [2, 2]] => [FALSE, UNKNOWN, FALSE]
        [1 IN [1, ?], 2 IN [1, ?], 2 IN [1], [1] IN [[2], [1]], [1] IN [[2]]] => [TRUE, UNKNOWN, FALSE, TRUE, FALSE]
        [70 IN [0 : 40, 70], 71 IN [0 : 40, 70], SIZEOF(a_set([0 : 40, 70]))] => [TRUE, FALSE, 2]
        [[5, 6][2], [5, 6][0], [5, 6][3], an_array([5, 6, 7], -1)[0]] => [6, ?, ?, 6]
        an_array([5], 0) => [5, ?, ?]
        QUERY(x <* [1, ?, 3] | x > 1) => [3]
        QUERY(x <* an_array([1, 2, 3], 0) | x > 1) => [?, 2, 3]
        TYPEOF(QUERY(x <* a_bag([1]) | TRUE)) => ['BAG']
        [SIZEOF(an_array([1, 2, 3], 4)), LOINDEX(an_array([1, 2, 3], 4))] => [3, 4]
        [HIINDEX(an_array([1], 4)), LOBOUND(an_array([1], 4)), HIBOUND(an_array([1], 4))] => [6, 4, 6]
        [HIINDEX(a_list([7])), LOINDEX(a_list([7])), HIBOUND(a_list([7]))] => [1, 1, 9]
        [LOBOUND(a_list([7])), LOBOUND(a_set([7])), HIBOUND(a_set([7]))] => [1, 0, ?]
        [VALUE_IN([1, 2], 2.0), VALUE_IN([1], 2), VALUE_UNIQUE([[1], [2]])] => [TRUE, FALSE, TRUE]
        [VALUE_UNIQUE([[1], [1.0]]), VALUE_UNIQUE([])] => [FALSE, TRUE]";
    assert_values(KINDS, cases);
}

#[test]
fn what_has_no_meaning_stops_only_the_rule_that_reaches_it() {
    let cases = "
        nothing + 1 => stops: `nothing` is not declared
        nothing(1) => stops: `nothing` is no function or entity
        ABS(1, 2) => stops: `ABS` is given 2 arguments, but takes 1
        SELF\\nothing => stops: `nothing` is no entity
        1.E999 => stops: `1.E999` is out of range
        TRUE OR nothing => TRUE";
    assert_values("", cases);
}
