//! Freeing the text of records that edits have replaced.
//!
//! A script that adds members to a list one at a time would otherwise keep every version of it.

use crate::document::Document;

/// Less than this is not worth a pass over the rows.
const LEAST: usize = 4 << 20;

/// Frees that text once there may be as much of it as of all else. `kept` is how much text the last
/// pass left.
pub(super) fn reclaim(document: &mut Document, kept: &mut usize) {
    let buffer = &mut document.edit_buffer;
    if buffer.text.len() < 2 * *kept + LEAST + document.rows.len() + buffer.list.len() {
        return;
    }
    let mut is_used = vec![false; buffer.list.len()];
    let live = document.rows.iter().filter(|row| row.is_live());
    live.filter_map(|row| row.buffer_entry()).for_each(|entry| is_used[entry] = true);
    let old = std::mem::take(&mut buffer.text);
    for (entry, is_used) in buffer.list.iter_mut().zip(is_used) {
        let start = buffer.text.len();
        buffer.text.extend_from_slice(if is_used { &old[entry.text.clone()] } else { &[] });
        entry.text = start..buffer.text.len();
    }
    *kept = buffer.text.len();
}

#[cfg(test)]
mod tests {
    use crate::document::Param;
    use crate::id::Id;
    use crate::scripting::{Editor, Key};

    #[test]
    fn old_versions_go_and_all_else_stays() {
        let mut editor = Editor::new("#1=A(0); #2=b(1); #3=c(); #4=D(1);".parse().unwrap(), None);
        editor.remove(Id(3)).unwrap();
        editor.set(Id(4), Key::Position(0), &2.into()).unwrap();
        for letter in 'a'..='z' {
            let long = Param::from(letter.to_string().repeat(400_000));
            editor.set(Id(1), Key::Position(0), &long).unwrap();
        }
        editor.set(Id(1), Key::Position(0), &5.into()).unwrap();
        assert!(editor.document().edit_buffer.text.len() < 6 << 20);

        let mut written = Vec::new();
        editor.document().write(&mut written).unwrap();
        assert_eq!(String::from_utf8_lossy(&written), "#1=A(5); #2=b(1);  #4=D(2);");
        assert_eq!(editor.document().get(2).unwrap().to_string(), "#2=B(1);");
    }
}
