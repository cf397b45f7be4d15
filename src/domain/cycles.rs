//! Finding the links that close cycles, for structures that are shown as trees or in rows.

/// The links without which a graph of `count` nodes has no cycle. `link(node, n)` gives the target
/// of a node's link number `n`, and what to call that link.
pub(crate) fn closing_links<T>(
    count: usize,
    roots: impl IntoIterator<Item = usize>,
    link: impl Fn(usize, usize) -> Option<(usize, T)>,
) -> Vec<T> {
    // Depth first. For each node that was reached: whether it is still on the path.
    let (mut on_path, mut closing) = (vec![None; count], Vec::new());
    // From the roots first, so that a cycle under one is cut where it turns back.
    for start in roots.into_iter().chain(0..count) {
        let mut stack = Vec::from_iter(on_path[start].is_none().then_some((start, 0)));
        while let Some((node, next)) = stack.pop() {
            let found = link(node, next);
            on_path[node] = Some(found.is_some());
            let Some((target, name)) = found else { continue };
            stack.push((node, next + 1));
            match on_path[target] {
                None => stack.push((target, 0)),
                Some(true) => closing.push(name),
                Some(false) => {}
            }
        }
    }
    closing
}
