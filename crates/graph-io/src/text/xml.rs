//! XML as a stream of events, with bounded nesting.

use std::borrow::Cow;

use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

use super::lines::line_at;
use crate::error::{Result, error, quoted};
use crate::limits;

/// Calls `visit` with each event and its offset, and gives its errors a line number.
pub(crate) fn for_each_event(
    text: &str,
    mut visit: impl FnMut(Event<'_>, usize) -> Result<()>,
) -> Result<()> {
    let mut reader = Reader::from_str(text);
    reader.config_mut().expand_empty_elements = true;
    let mut depth = 0_usize;
    loop {
        let start = reader.buffer_position() as usize;
        let handled = match reader.read_event() {
            Ok(Event::Eof) if depth == 0 => return Ok(()),
            Ok(Event::Eof) => {
                Err(error!(Invalid, "the file ends inside an element: it may be truncated"))
            }
            Ok(event) => {
                depth += usize::from(matches!(event, Event::Start(_)));
                depth = depth.saturating_sub(usize::from(matches!(event, Event::End(_))));
                limits::check_nesting(depth).and_then(|()| visit(event, start))
            }
            Err(error) => Err(malformed(error)),
        };
        handled.map_err(|error| error.on_line(line_at(text.as_bytes(), start)))?;
    }
}

pub(crate) fn attribute<'a>(tag: &'a BytesStart<'_>, name: &str) -> Result<Option<Cow<'a, str>>> {
    let found = tag.try_get_attribute(name).map_err(malformed)?;
    found.map(|it| it.normalized_value(XmlVersion::Implicit1_0).map_err(malformed)).transpose()
}

pub(crate) fn required<'a>(tag: &'a BytesStart<'_>, name: &str) -> Result<Cow<'a, str>> {
    attribute(tag, name)?.ok_or_else(|| {
        let element = tag.local_name();
        let element: &str = element.as_ref();
        error!(Invalid, "a <{element}> has no {name}")
    })
}

pub(crate) fn malformed(error: impl ToString) -> crate::Error {
    error!(Invalid, "the XML is malformed or truncated: {}", quoted(&error.to_string()))
}
