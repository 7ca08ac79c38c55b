//! The dBase table of a shapefile's attributes. Its fields are text of fixed width, and are kept
//! as text, so that a long id loses no digit and an odd date stops nothing.

use encoding_rs::{Encoding, UTF_8, WINDOWS_1252};

use crate::context::Context;
use crate::error::{Result, error};
use crate::limits::check_count;
use crate::table::cells::Cells;

const DESCRIPTOR: usize = 32;

struct Field<'a> {
    name: &'a [u8],
    is_number: bool,
    width: usize,
}

/// The rows, and for each record whether it is one of them, or was deleted.
pub(super) fn parse(
    bytes: &[u8],
    code_page: Option<&[u8]>,
    context: &mut Context<'_>,
) -> Result<(Cells, Vec<bool>)> {
    let damaged = || error!(Invalid, "the .dbf file is cut short or damaged: copy it again");
    let head: &[u8; DESCRIPTOR] = bytes.first_chunk().ok_or_else(damaged)?;
    let count = u32::from_le_bytes([head[4], head[5], head[6], head[7]]);
    let [start, width] =
        [8, 10].map(|at| usize::from(u16::from_le_bytes([head[at], head[at + 1]])));
    let descriptors = bytes.get(DESCRIPTOR..start).ok_or_else(damaged)?.chunks_exact(DESCRIPTOR);
    let fields: Vec<_> = descriptors.take_while(|it| it[0] != b'\r').map(Field::new).collect();
    // A record starts with the mark of its deletion.
    if fields.iter().any(|it| it.width == 0)
        || fields.iter().map(|it| it.width).sum::<usize>() >= width
    {
        return Err(damaged());
    }
    let records = || bytes[start..].chunks_exact(width).take(count as usize);
    check_count("records of attributes", count.into(), records().len())?;

    let stated = code_page.and_then(by_label).or(context.options.encoding.map(|it| it.0));
    let mut guessed = false;
    let mut decode = |bytes: &[u8]| {
        let bytes = bytes.split(|&byte| byte == 0).next().unwrap_or_default();
        // A value that was cut to its field's width may end inside a character.
        let is_utf_8 = || {
            str::from_utf8(bytes)
                .err()
                .is_none_or(|it| it.error_len().is_none() && !bytes[..it.valid_up_to()].is_ascii())
        };
        let encoding = stated.or_else(|| is_utf_8().then_some(UTF_8)).or(by_driver(head[29]));
        guessed |= encoding.is_none();
        encoding.unwrap_or(WINDOWS_1252).decode_without_bom_handling(bytes).0.into_owned()
    };
    let mut cells = Cells::default();
    cells.titles = Some(fields.iter().map(|field| decode(field.name)).collect());
    cells.row_noun = Some("feature");
    let kept: Vec<_> = records().map(|record| record[0] != b'*').collect();
    for (index, record) in records().enumerate().filter(|&(index, _)| kept[index]) {
        let mut rest = &record[1..];
        for (column, field) in fields.iter().enumerate() {
            let text;
            (text, rest) = rest.split_at(field.width);
            let text = decode(text);
            let text = if field.is_number { shortest(text.trim()) } else { &text };
            cells.push(column, text, field.is_number && !text.contains(','));
        }
        cells.end_row(index + 1);
    }
    if guessed {
        context.warn(
            "the attributes name no code page, and were read as windows-1252; if names look \
             wrong, set the `encoding` option",
        );
    }
    Ok((cells, kept))
}

impl<'a> Field<'a> {
    fn new(descriptor: &'a [u8]) -> Self {
        let is_number = matches!(descriptor[11], b'N' | b'F');
        Self { name: &descriptor[..11], is_number, width: descriptor[16].into() }
    }
}

/// A number without its padding of zeros, so that 7.000 is the id 7. Stars stand for null.
fn shortest(number: &str) -> &str {
    match number.contains('.') && !number.contains(['e', 'E']) && number.contains(char::is_numeric)
    {
        true if number.trim_matches(['0', '.']).is_empty() => "0",
        true => number.trim_end_matches('0').trim_end_matches('.'),
        false => number.trim_start_matches('*'),
    }
}

/// The encoding that a `.cpg` file names, often by its number alone.
fn by_label(label: &[u8]) -> Option<&'static Encoding> {
    let label = String::from_utf8_lossy(label)
        .trim_matches(|c: char| !c.is_ascii_graphic())
        .to_ascii_lowercase();
    let label = match label.trim_start_matches("ansi ").trim_start_matches("cp") {
        "65001" => "utf-8".to_owned(),
        "932" => "shift_jis".to_owned(),
        "936" => "gbk".to_owned(),
        "949" => "euc-kr".to_owned(),
        "950" => "big5".to_owned(),
        part if part.starts_with("8859") => format!("iso{part}"),
        page if page.starts_with("125") || page == "874" => format!("windows-{page}"),
        _ => label,
    };
    Encoding::for_label_no_replacement(label.as_bytes())
}

/// The encoding that the table's own language driver stands for.
fn by_driver(driver: u8) -> Option<&'static Encoding> {
    by_label(match driver {
        0x03 => b"1252",
        0x13 => b"932",
        0x4d => b"936",
        0x4e => b"949",
        0x4f => b"950",
        0xc8 => b"1250",
        0xc9 => b"1251",
        _ => return None,
    })
}
