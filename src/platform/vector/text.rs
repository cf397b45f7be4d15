//! Questions about a whole text: whether it is ASCII, and how many lines it has.

use super::{Acceleration, Block, Kernel, Task, WIDTH, run};

/// Does what `is_ascii` of a slice does, with wider instructions.
pub(crate) fn is_ascii(text: &[u8]) -> bool {
    struct Ascii<'a>(&'a [u8]);

    impl Task for Ascii<'_> {
        type Output = bool;

        #[inline(always)]
        fn run<K: Kernel>(self, _: K) -> bool {
            let (blocks, rest) = self.0.as_chunks::<WIDTH>();
            let mut all = [0u64; WIDTH / 8];
            for &block in blocks {
                for (all, word) in all.iter_mut().zip(bytemuck::cast::<_, [u64; 8]>(block)) {
                    *all |= word;
                }
            }
            bytemuck::bytes_of(&all).is_ascii() && rest.is_ascii()
        }
    }

    run(Acceleration::Auto, Ascii(text))
}

/// How many bytes at the start of `text` are ASCII.
pub(crate) fn ascii_len(text: &[u8]) -> usize {
    const STEP: usize = 4096;

    let exact = encoding_rs::Encoding::ascii_valid_up_to;
    // Where other bytes are frequent, one is near.
    let near = exact(&text[..text.len().min(256)]);
    if near < 256 {
        return near;
    }
    let passed = text.len().min(STEP * text.chunks(STEP).take_while(|step| is_ascii(step)).count());
    passed + exact(&text[passed..])
}

/// How many lines end in `text`, by LF, CR LF or a lone CR.
pub(crate) fn count_lines(text: &[u8]) -> u64 {
    struct Count<'a>(&'a [Block]);

    impl Task for Count<'_> {
        type Output = u64;

        #[inline(always)]
        fn run<K: Kernel>(self, kernel: K) -> u64 {
            let (mut count, mut carry) = (0, 0);
            for block in self.0 {
                let bytes = kernel.load(block);
                let returns = kernel.equal(bytes, b'\r');
                let feeds = kernel.equal(bytes, b'\n') & !(returns << 1 | carry);
                count += u64::from((returns | feeds).count_ones());
                carry = returns >> 63;
            }
            count
        }
    }

    let (blocks, rest) = text.as_chunks();
    let ends_line =
        |&at: &usize| text[at] == b'\r' || (text[at] == b'\n' && !text[..at].ends_with(b"\r"));
    run(Acceleration::Auto, Count(blocks))
        + (text.len() - rest.len()..text.len()).filter(ends_line).count() as u64
}
