//! Unpacking gzip as it is read.

use std::io::{self, BufRead, BufReader, Read};

use flate2::bufread::GzDecoder;

use super::container::{damaged, past_ratio};
use crate::diagnostic::Finding;

/// The step that meets damage in gzip gives nothing. Steps of one size, in and out, make that loss
/// small and the same for every reader.
const STEP: usize = 32 << 10;

/// Fills each buffer whole and counts what is read. `failed` tells the reader's own errors from
/// damage in the data.
struct CountingReader<R> {
    reader: R,
    count: u64,
    failed: bool,
}

impl<R: Read> Read for CountingReader<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let wanted = buffer.len();
        let read = io::copy(&mut self.reader.by_ref().take(wanted as u64), &mut &mut *buffer);
        self.failed = read.is_err();
        read.inspect(|len| self.count += len).map(|len| len as usize)
    }
}

/// The members of a gzip file, one after the other. Zeros may follow each, as they do when a file
/// was padded to a block size.
struct Members<R> {
    /// It is absent only while one decoder hands the input to the next.
    decoder: Option<GzDecoder<BufReader<CountingReader<R>>>>,
}

impl<R> Members<R> {
    fn input(&self) -> Option<&CountingReader<R>> {
        self.decoder.as_ref().map(|decoder| decoder.get_ref().get_ref())
    }
}

impl<R: Read> Read for Members<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(decoder) = &mut self.decoder {
            let len = decoder.read(buffer)?;
            if len > 0 {
                return Ok(len);
            }
            let input = decoder.get_mut();
            match input.fill_buf()? {
                [] => break,
                rest @ [0, ..] => {
                    let zeros = rest.iter().take_while(|&&byte| byte == 0).count();
                    input.consume(zeros);
                }
                _ => self.decoder = self.decoder.take().map(|old| GzDecoder::new(old.into_inner())),
            }
        }
        Ok(0)
    }
}

/// Unpacks gzip as it is read. It ends early at damage or past the ratio, and says so in `fault`.
pub(crate) struct Gunzip<R> {
    members: BufReader<Members<R>>,
    unpacked: u64,
    ratio: u64,
    pub(crate) fault: Option<Finding>,
}

impl<R: Read> Gunzip<R> {
    pub(crate) fn new(reader: R, ratio: u64) -> Self {
        let input =
            BufReader::with_capacity(STEP, CountingReader { reader, count: 0, failed: false });
        let members = Members { decoder: Some(GzDecoder::new(input)) };
        Gunzip { members: BufReader::with_capacity(STEP, members), unpacked: 0, ratio, fault: None }
    }
}

impl<R: Read> Read for Gunzip<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.fault.is_some() {
            return Ok(0);
        }
        let read = self.members.fill_buf().and_then(|mut step| step.read(buffer));
        let input = self.members.get_ref().input();
        match read {
            Ok(len) => {
                let packed = input.map_or(0, |input| input.count);
                self.members.consume(len);
                self.unpacked += len as u64;
                self.fault = past_ratio(self.unpacked, packed, self.ratio);
                Ok(len)
            }
            Err(error) if input.is_some_and(|input| input.failed) => Err(error),
            Err(error) => {
                self.fault = Some(damaged("gzip", &error));
                Ok(0)
            }
        }
    }
}
