//! Solution files: CVRPLIB's `Route #1: 21 31 19`, then `Cost 784`.

use anyhow::{Result, bail, ensure};

use super::text::{AtLine, number, quoted, whole};

#[derive(Debug, Default, PartialEq)]
pub struct SolutionFile {
    pub routes: Vec<Vec<usize>>,
    /// What the file claims, and half a unit of the claim's last digit.
    pub stated_cost: Option<(f64, f64)>,
}

pub fn read(text: &str) -> Result<SolutionFile> {
    let mut file = SolutionFile::default();
    for (line, content) in (1..).zip(text.lines()) {
        read_line(content.trim(), &mut file).at_line(line)?;
    }
    ensure!(!file.routes.is_empty(), "no routes found; expected lines like \"Route #1: 21 31 19\"");
    Ok(file)
}

fn read_line(content: &str, file: &mut SolutionFile) -> Result<()> {
    let (word, rest) = content.split_at(content.find(|c: char| !c.is_alphabetic()).unwrap_or(content.len()));
    match word.to_ascii_lowercase().as_str() {
        "route" => {
            let Some((_, stops)) = rest.split_once(':') else {
                bail!("a route needs a colon before its customers")
            };
            file.routes
                .push(stops.split_whitespace().map(|stop| whole(stop, "customer")).collect::<Result<_>>()?);
        }
        "cost" => {
            let value = rest.trim_start_matches([' ', '\t', ':', '=']);
            let decimals = value.split_once('.').map_or(0, |(_, digits)| digits.len().min(20));
            file.stated_cost = Some((number(value, "cost")?, 0.5 * 0.1f64.powi(decimals as i32)));
        }
        "" if content.starts_with(|c: char| c.is_ascii_digit()) => {
            bail!("{} belongs to no route; expected a line like \"Route #1: 21 31 19\"", quoted(content))
        }
        _ => {}
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_spellings_are_read() {
        let expected = SolutionFile { routes: vec![vec![2, 1], vec![3]], stated_cost: Some((784.0, 0.5)) };
        assert_eq!(read("Route #1: 2 1\nRoute #2: 3\nCost 784\n").unwrap(), expected);
        assert_eq!(read("Route 1 : 2 1\nroute 2 :\t3 \nCost: 784\nTime 3.2").unwrap(), expected);
    }

    #[test]
    fn a_bad_customer_names_its_line() {
        let error = read("Route #1: 2\nRoute #2: 1 x").unwrap_err();
        assert_eq!(format!("{error:#}"), "line 2: the customer \"x\" is not a number");
    }
}
