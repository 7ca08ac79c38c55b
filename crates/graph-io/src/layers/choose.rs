use crate::context::Context;
use crate::error::{Result, error, listed, quoted};

/// The layer or sheet that is meant among `names`. `noun` is what the format calls one.
pub(super) fn choose(names: &[String], noun: &str, context: &mut Context<'_>) -> Result<usize> {
    let find = |name: &str| {
        let loosely = || names.iter().position(|own| own.to_lowercase() == name.to_lowercase());
        names.iter().position(|own| own == name).or_else(loosely)
    };
    let layers = || context.options.layers.iter();
    let mut general = layers().filter(|it| it.file.is_none()).filter_map(|it| find(&it.name));
    let all = listed(names);
    let chosen = match (layers().rfind(|it| it.file == Some(context.file)), names) {
        (_, []) => return Err(error!(Invalid, "the file is empty: it has no {noun} with rows")),
        (Some(own), _) => find(&own.name).ok_or_else(|| {
            error!(Invalid, "there is no {noun} {} among {all}", quoted(&own.name))
        })?,
        (None, [_]) => 0,
        (None, [first, ..]) => match (general.next(), general.next()) {
            (Some(found), None) => found,
            _ => {
                let option = context.file.option("layer", first);
                return Err(error!(
                    Ambiguous,
                    "the file has the {noun}s {all}: choose one, as in {option}"
                ));
            }
        },
    };
    context.reading.layer = Some(names[chosen].clone());
    Ok(chosen)
}
