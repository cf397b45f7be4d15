//! Statements, functions, procedures and constants.

use super::assert_values;

/// Each case is the statements of a function, which has these variables, and its result.
fn assert_results(declarations: &str, cases: &[(&str, &str)]) {
    let (mut functions, mut lines) = (declarations.to_owned(), String::new());
    for (number, (statements, expected)) in cases.iter().enumerate() {
        functions += &format!(
            "FUNCTION f{number} : GENERIC;
             LOCAL n : INTEGER := 0; l, m : LIST OF GENERIC := []; s : SET OF GENERIC := [];
                 a : ARRAY [0:2] OF INTEGER; rows : LIST OF LIST OF INTEGER := [];
                 row : LIST OF INTEGER := [1, 2];
             END_LOCAL; {statements} END_FUNCTION;"
        );
        lines += &format!("f{number} => {expected}\n");
    }
    assert_values(&functions, &lines);
}

#[test]
fn branches_take_the_other_way_on_what_is_not_true() {
    let case = |selector| {
        format!(
            "CASE {selector} OF 1, 2 : RETURN ('low'); 2 : ; 3 : BEGIN n := 3; END; \
             OTHERWISE : RETURN ('other'); END_CASE; RETURN (n);"
        )
    };
    assert_results(
        "",
        &[
            ("IF TRUE THEN RETURN (1); ELSE RETURN (2); END_IF;", "1"),
            ("IF UNKNOWN THEN RETURN (1); ELSE RETURN (2); END_IF;", "2"),
            ("IF ? THEN RETURN (1); END_IF;", "?"),
            (&case("2"), "'low'"),
            (&case("3"), "3"),
            (&case("4"), "'other'"),
            (&case("?"), "'other'"),
        ],
    );
}

#[test]
fn loops() {
    let counted = |head| format!("REPEAT {head}; l := l + i; END_REPEAT; RETURN (l);");
    assert_results(
        "",
        &[
            (&counted("i := 1 TO 3"), "[1, 2, 3]"),
            (&counted("i := 5 TO 1 BY -2"), "[5, 3, 1]"),
            (&counted("i := 1 TO 2 BY 0.5"), "[1, 1.5, 2.0]"),
            (&counted("i := 1 TO ?"), "[]"),
            (&counted("i := ? TO 3"), "[]"),
            (&counted("i := 1 TO 3 BY ?"), "[]"),
            (&counted("i := 1 TO 9 WHILE i < 3"), "[1, 2]"),
            (&counted("i := 1 TO 9 WHILE UNKNOWN"), "[]"),
            (&counted("i := 1 TO 9 UNTIL i = 2"), "[1, 2]"),
            (&counted("i := 1 TO 2 UNTIL UNKNOWN"), "[1, 2]"),
            (&counted("i := 9223372036854775807 TO 9223372036854775807"), "[9223372036854775807]"),
            (
                "REPEAT i := 1 TO 9; IF i = 2 THEN SKIP; END_IF; IF i = 4 THEN ESCAPE; END_IF;
                 REPEAT; ESCAPE; END_REPEAT; l := l + i; END_REPEAT; RETURN (l);",
                "[1, 3]",
            ),
            ("n := 2; REPEAT i := 1 TO n; n := n + 1; END_REPEAT; RETURN (n);", "4"),
            ("ESCAPE;", "stops: ESCAPE or SKIP stands outside a loop"),
        ],
    );
}

#[test]
fn assignment_copies_and_takes_the_kind_of_its_target() {
    assert_results(
        "TYPE length = REAL; END_TYPE;
         FUNCTION a_length(x : REAL) : length; RETURN (x); END_FUNCTION;",
        &[
            ("l := [1]; m := l; m[1] := 2; m := m + 3; RETURN ([l, m]);", "[[1], [2, 3]]"),
            ("l := [1]; l := l + l; RETURN (l);", "[1, 1]"),
            ("l := [1, 1]; s := l; s := s + 1; RETURN (s);", "[1]"),
            ("a := [4, 5, 6]; a[0] := a[2]; RETURN (a);", "[6, 5, 6]"),
            ("a[1] := 7; RETURN (a);", "[?, 7, ?]"),
            ("a[3] := 7;", "stops: an index"),
            ("rows := rows + row + row; rows[2][1] := 9; RETURN (rows);", "[[1, 2], [9, 2]]"),
            ("l := [1, 2]; ALIAS x FOR l[2]; x := x + 5; n := l[2]; END_ALIAS; RETURN (n);", "7"),
            ("l := ['néon']; l[1][2] := 'e'; l[1][3:4] := 'w'; RETURN (l);", "['new']"),
            ("l := [%000]; ALIAS x FOR l[1]; x[2] := %1; END_ALIAS; RETURN (l);", "[%010]"),
            ("l := ['ab']; l[1][2] := ?; RETURN (l);", "[?]"),
            ("l := ['ab']; l[1][2:3] := 'c';", "stops: an index"),
            ("l := ['ab']; l[1][2:1] := 'c';", "stops: an index"),
            ("l := [1, 2]; l[1:2] := [3];", "stops: an operator"),
            ("RETURN ('S.LENGTH' IN TYPEOF(a_length(1.)));", "TRUE"),
        ],
    );
}

#[test]
fn procedures() {
    assert_results(
        "PROCEDURE swap(VAR x, y : GENERIC; ignored : INTEGER);
             LOCAL old : GENERIC := x; END_LOCAL;
             x := y; y := old; ignored := 9; RETURN; x := 0;
         END_PROCEDURE;",
        &[
            ("l := [1, 2]; swap(l[1], l[2], n); RETURN (l + n);", "[2, 1, 0]"),
            ("INSERT(l, 1, 0); INSERT(l, 2, 0); INSERT(l, 3, 2); RETURN (l);", "[2, 1, 3]"),
            ("l := [1, 2, 3]; REMOVE(l, 2); RETURN (l);", "[1, 3]"),
            ("INSERT(l, ?, 0); RETURN (l);", "?"),
            ("INSERT(l, 1, ?); RETURN (l);", "?"),
            ("l := [1]; REMOVE(l, ?); RETURN (l);", "?"),
            ("l := ?; INSERT(l, 1, 0); REMOVE(l, 1); RETURN (l);", "?"),
            ("INSERT(l, 1, 1);", "stops: an index"),
            ("REMOVE(l, 0);", "stops: an index"),
            ("swap(1, 2, 3);", "stops: a value is assigned to what is no variable"),
        ],
    );
}

#[test]
fn functions_nest_and_recurse_and_constants_are_values() {
    let declarations = "
        CONSTANT base : INTEGER := twice(half); half : INTEGER := 5; END_CONSTANT;
        FUNCTION twice(x : INTEGER) : INTEGER; RETURN (2 * x); END_FUNCTION;
        FUNCTION fibonacci(n : INTEGER) : INTEGER;
            IF n < 2 THEN RETURN (n); END_IF;
            RETURN (fibonacci(n - 1) + fibonacci(n - 2));
        END_FUNCTION;
        FUNCTION outer(x : INTEGER) : LIST OF GENERIC;
            TYPE side = ENUMERATION OF (near, far); END_TYPE;
            FUNCTION plus(y : INTEGER) : INTEGER; RETURN (x + y); END_FUNCTION;
            PROCEDURE grow; x := x + step; END_PROCEDURE;
            CONSTANT step : INTEGER := 100; END_CONSTANT;
            LOCAL before : INTEGER := plus(1); END_LOCAL;
            grow;
            RETURN ([before, plus(1), side.far]);
        END_FUNCTION;";
    let cases = "
        base => 10
        fibonacci(80) => 23416728348467685
        outer(1) + outer(2) => [2, 102, .FAR., 3, 103, .FAR.]";
    assert_values(declarations, cases);
}
