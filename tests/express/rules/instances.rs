//! Rules over instances: attributes, types, referrers and constructed instances.

use super::{assert_values_in, check, faults, left_out};
use crate::folder;

const SHAPES: &str = "
    TYPE length = REAL; END_TYPE;
    TYPE width = length; END_TYPE;
    TYPE count = NUMBER; END_TYPE;
    TYPE size = SELECT (width, count); END_TYPE;
    TYPE located = SELECT (point); END_TYPE;
    TYPE anything = SELECT (located, size); END_TYPE;
    ENTITY item; name : OPTIONAL STRING; END_ENTITY;
    ENTITY point SUBTYPE OF (item); at : LIST OF length;
        DERIVE dim : INTEGER := SIZEOF(at);
        INVERSE lines : SET OF line FOR ends; uses : BAG OF line FOR ends;
    END_ENTITY;
    ENTITY origin SUBTYPE OF (point); DERIVE SELF\\point.at : LIST OF length := [0., 0.]; END_ENTITY;
    ENTITY line SUBTYPE OF (item); ends : LIST OF point; END_ENTITY;
    ENTITY labelled; name : STRING; END_ENTITY;
    ENTITY sign SUBTYPE OF (item, labelled); END_ENTITY;
    ENTITY link; next : link; END_ENTITY;
    FUNCTION moved(p : point) : point; p.at[1] := 9.; RETURN (p); END_FUNCTION;
    FUNCTION label_of(x : labelled) : STRING; RETURN (x.name); END_FUNCTION;";

fn assert_shapes(cases: &str) {
    let attributes = "p, q, o : point; w : size; both : sign; a, b : link; bits : BINARY;
        flags : LIST OF LOGICAL; sizes : SET OF size; n : INTEGER; shifted : ARRAY [n : n + 1] OF REAL;";
    let data =
        "#1=SUBJECT(#2,#3,#4,WIDTH(2.),#6,#7,#8,\"15\",(.T.,.U.),(WIDTH(0.),COUNT(0.)),4,(1.,2.));
        #2=POINT('p',(1.,2.)); #3=POINT('p',(1.,2.)); #4=ORIGIN($,*); #5=LINE($,(#2,#4,#2));
        #6=(ITEM('inner')LABELLED('outer')SIGN()); #7=LINK(#8); #8=LINK(#7);";
    assert_values_in(SHAPES, attributes, data, cases);
}

#[test]
fn attributes_are_explicit_derived_or_inverse() {
    assert_shapes(
        "[p.at, p.dim, o.name, p.nothing, bits, flags] => [[1.0, 2.0], 2, ?, ?, %101, [TRUE, UNKNOWN]]
        [o.at, o\\point.at, o.dim] => [[0.0, 0.0], [0.0, 0.0], 2]
        [p\\origin, p\\origin.at, p\\item.name] => [?, ?, 'p']
        [both\\item.name, both\\labelled.name, label_of(both)] => ['inner', 'outer', 'outer']
        [p.lines, p.uses, q.lines] => [[#5], [#5, #5], []]
        [shifted[4], HIINDEX(shifted)] => [1.0, 5]
        'S.WIDTH' IN TYPEOF((sizes - sizes[2])[1]) => TRUE",
    );
}

#[test]
fn typeof_has_supertypes_underlying_types_and_selects() {
    assert_shapes(
        "TYPEOF(o) = ['S.ORIGIN', 'S.POINT', 'S.ITEM', 'S.LOCATED', 'S.ANYTHING'] => TRUE
        TYPEOF(w) = ['S.WIDTH', 'S.LENGTH', 'S.SIZE', 'S.ANYTHING', 'REAL', 'NUMBER'] => TRUE
        TYPEOF(p.at[1]) = ['S.LENGTH', 'REAL', 'NUMBER'] => TRUE
        [TYPEOF(p.at), TYPEOF('a'), TYPEOF(bits), TYPEOF(UNKNOWN)] => [['LIST'], ['STRING'], ['BINARY'], ['LOGICAL']]
        [TYPEOF(1), TYPEOF(TRUE)] => [['INTEGER', 'REAL', 'NUMBER'], ['BOOLEAN', 'LOGICAL']]
        ['S.' + 'POINT' IN TYPEOF(p), 's.point' IN TYPEOF(p), 'REAL' IN TYPEOF(w)] => [TRUE, FALSE, TRUE]",
    );
}

#[test]
fn referrers() {
    assert_shapes(
        "[USEDIN(p, ''), USEDIN(p, 'S.LINE.ENDS'), USEDIN(q, 'S.LINE.ENDS')] => [[#1, #5], [#5], []]
        [USEDIN(p, 'S.SUBJECT.Q'), USEDIN(p, 'S.NO.ROLE'), USEDIN(p, 'T.LINE.ENDS')] => [[], [], []]
        ROLESOF(p) => ['S.LINE.ENDS', 'S.SUBJECT.P']
        [USEDIN(moved(p), ''), moved(p).lines] => [[], []]",
    );
}

#[test]
fn instances_are_compared_by_identity_or_by_value() {
    assert_shapes(
        "[p = q, p :=: q, p = o, o = o, p <> q, p :<>: q] => [TRUE, FALSE, FALSE, TRUE, FALSE, TRUE]
        [a = b, a :=: b, a :=: b.next] => [TRUE, FALSE, TRUE]
        [p IN [q], VALUE_IN([q], p), VALUE_UNIQUE([p, q]), VALUE_UNIQUE([p, o])] => [FALSE, TRUE, FALSE, TRUE]
        [p.lines + p = p.lines + q, p.lines + p :=: p.lines + q] => [TRUE, FALSE]",
    );
}

#[test]
fn constructed_instances() {
    assert_shapes(
        "point([1., 2.]) || item('p') => point('p', [1.0, 2.0])
        [p = (item('p') || point([1., 2.])), p = (item(?) || point([1., 2.]))] => [TRUE, UNKNOWN]
        [(item('') || point([1.])).dim, (item('') || point([]) || origin()).at] => [1, [0.0, 0.0]]
        (p\\point || item('new')).name => 'new'
        [moved(p).at, p.at, moved(p) :=: moved(p)] => [[9.0, 2.0], [1.0, 2.0], FALSE]
        item('a') || item('b') => stops: `||` joins an entity to itself
        point('p', []) => stops: `point` is given 2 arguments, but takes 1",
    );
}

#[test]
fn only_false_is_a_violation_and_subtypes_inherit_rules() {
    let body = "ENTITY a; v : OPTIONAL INTEGER; WHERE positive : v > 0; v <> 7; END_ENTITY;
        ENTITY b SUBTYPE OF (a); END_ENTITY;
        RULE few FOR (a); LOCAL n : INTEGER; END_LOCAL; n := SIZEOF(a);
        WHERE four : n = 4; three : n = 3; END_RULE;";
    let report = check(body, "#1=A(1); #2=A($); #3=B(0); #4=B(7);");
    assert_eq!(faults(&report), ["3 a.positive", "4 a.2", "0 few.three"]);
}

#[test]
fn the_rules_of_a_type_apply_wherever_it_stands() {
    let body = "TYPE positive = INTEGER; WHERE above : SELF > 0; END_TYPE;
        TYPE month = positive; WHERE below : SELF <= 12; END_TYPE;
        TYPE months = LIST OF month; WHERE some : SIZEOF(SELF) > 0; END_TYPE;
        TYPE inner = SELECT (months, a); WHERE no_b : NOT ('S.B' IN TYPEOF(SELF)); END_TYPE;
        TYPE outer = SELECT (inner, month); END_TYPE;
        ENTITY a; m : OPTIONAL month; all : LIST OF LIST OF month; o : OPTIONAL outer; END_ENTITY;
        ENTITY b SUBTYPE OF (a); END_ENTITY;";
    let data = "#1=A($,((1,12)),#1); #2=A(0,(),$); #3=A(1,((1),(13,14)),$); #4=A(1,(),MONTH(13));
        #5=A(1,(),MONTHS(())); #6=B(1,(),MONTHS((0))); #7=A(1,(),#6);";
    let expected = [
        "2 positive.above",
        "3 month.below",
        "4 month.below",
        "5 months.some",
        "6 positive.above",
        "7 inner.no_b",
    ];
    assert_eq!(faults(&check(body, data)), expected);
}

#[test]
fn computed_bounds_and_widths_are_checked() {
    let body = "ENTITY a; n : INTEGER; l : LIST [1:n] OF STRING(n); r : ARRAY [0:n] OF INTEGER;
            INVERSE users : SET [0:n] OF b FOR it; END_ENTITY;
        ENTITY b; it : a; END_ENTITY;";
    let data =
        "#1=A(1,('a'),(1,2)); #2=A(1,('a','b'),(1,2)); #3=A(1,('ab'),(1,2)); #4=A(1,('a'),(1));
        #5=A(1,('a'),(1,2)); #6=B(#5); #7=B(#5); #8=B(#1);";
    let expected = ["2 aggregate-size", "3 string-width", "4 aggregate-size", "5 inverse-count"];
    assert_eq!(faults(&check(body, data)), expected);
}

#[test]
fn unique_rules_and_inverses_see_derived_values_and_are_reported_once() {
    let body = "ENTITY a; v : OPTIONAL INTEGER; DERIVE square : INTEGER := v * v; UNIQUE ur : square; END_ENTITY;
        ENTITY b; key : INTEGER; UNIQUE key; END_ENTITY;
        ENTITY c SUBTYPE OF (b); DERIVE SELF\\b.key : INTEGER := 1; END_ENTITY;
        ENTITY part; INVERSE owner : holder FOR held; END_ENTITY;
        ENTITY holder; held : part; END_ENTITY;
        ENTITY proxy SUBTYPE OF (holder); other : part; DERIVE SELF\\holder.held : part := other; END_ENTITY;";
    let data = "#1=A(2); #2=A(-2); #3=A($); #4=A($); #5=B(1); #6=C(*); #7=B(1);
        #8=PART(); #9=PROXY(*,#8); #10=PART(); #11=PART(); #12=PROXY(*,#11); #13=HOLDER(#11);
        #14=PART(); #15=HOLDER(#14); #16=HOLDER(#14);";
    let expected = [2, 6, 7].map(|id| format!("{id} not-unique"));
    let counts = [10, 11, 14].map(|id| format!("{id} inverse-count"));
    assert_eq!(faults(&check(body, data)), [expected, counts].concat());
}

#[test]
fn a_structural_fault_causes_no_cascade_and_hides_nothing_else() {
    let body =
        "ENTITY a; v : INTEGER; w : REAL; WHERE has_v : EXISTS(v); has_w : w > 0; END_ENTITY;
        ENTITY b; it : a; WHERE is_a : 'S.A' IN TYPEOF(it); has_v : EXISTS(it.v); END_ENTITY;
        ENTITY c; WHERE used : SIZEOF(USEDIN(SELF, 'S.D.IT')) = 1; END_ENTITY;
        ENTITY d; it : c; END_ENTITY;";
    let data =
        "#1=A($,0.); #2=A(0.); #3=B(#1); #4=B(#99); #5=B(#6); #6=WHAT(#7); #7=C(); #8=A(1,0);";
    let report = check(body, data);
    let broken: Vec<_> = faults(&report).into_iter().filter(|it| it.contains('.')).collect();
    assert_eq!(broken, ["1 a.has_w", "8 a.has_w"]);
    let counts = ["a.has_v x2", "a.has_w x1", "b.is_a x2", "b.has_v x3", "c.used x1"];
    let expected = counts.iter().zip([1, 2, 4, 1, 6]);
    let expected = expected.map(|(rule, id)| format!("{rule}: it depends on a fault in #{id}"));
    assert_eq!(left_out(&report), expected.collect::<Vec<_>>());
}

#[test]
fn an_instance_of_an_unknown_entity_stops_only_the_rules_that_would_fail_without_it() {
    let body = "ENTITY a; WHERE held : SIZEOF(QUERY(u <* USEDIN(SELF, '') | 'S.B' IN TYPEOF(u))) > 0; END_ENTITY;
        ENTITY b; it : a; END_ENTITY;
        RULE r FOR (a); WHERE w : SIZEOF(QUERY(x <* a | SIZEOF(USEDIN(x, 'S.B.IT')) = 0)) = 0; END_RULE;";
    let report = check(body, "#1=A(); #2=A(); #3=A(); #4=B(#1); #5=WHAT(#1,#2);");
    assert_eq!(faults(&report), ["3 a.held", "5 unknown-entity"]);
    assert_eq!(
        left_out(&report),
        ["r.w", "a.held"].map(|it| format!("{it} x1: it depends on a fault in #5"))
    );
}

#[test]
fn names_are_those_of_the_schema_that_declares_them() {
    let base = "SCHEMA base; CONSTANT most : INTEGER := 3; END_CONSTANT;
        ENTITY a; v : INTEGER; WHERE small : v <= most; END_ENTITY;
        FUNCTION is_a(x : GENERIC) : BOOLEAN; RETURN ('BASE.A' IN TYPEOF(x)); END_FUNCTION; END_SCHEMA;";
    let top = "SCHEMA top; USE FROM base (a AS b); REFERENCE FROM base (is_a AS test);
        CONSTANT most : INTEGER := 9; END_CONSTANT;
        ENTITY c; it : b; WHERE never : NOT test(it); END_ENTITY; END_SCHEMA;";
    let files = folder(&[("base.exp", base), ("top.exp", top)]);
    let schema = part21::express::Schema::open(files.path().join("top.exp")).unwrap();
    let report = schema.check_rules(&"#1=B(4); #2=C(#1);".parse().unwrap(), &Default::default());
    assert_eq!(faults(&report), ["1 b.small", "2 c.never"]);
}
