//! Filters a column in the layout of Arrow's `StringArray`, whose `value_data()` and `value_offsets()` are these slices.

use packmatch::query::{Query, Syntax};
use packmatch::rows::Rows;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut value_data = Vec::new();
    let mut value_offsets = vec![0];
    for city in ["São Paulo", "Santa Fe", "", "SÃO LUÍS", "Lisboa"] {
        value_data.extend_from_slice(city.as_bytes());
        value_offsets.push(i32::try_from(value_data.len())?);
    }
    let column = Rows::new(&value_data, &value_offsets)?;

    // WHERE city ILIKE 'são %'
    let query = Query::builder().syntax(Syntax::Like).ignore_case(true).build(["são %"])?;
    for row in query.matching_rows(column) {
        println!("{row}: {}", String::from_utf8_lossy(column.get(row).unwrap_or_default()));
    }
    Ok(())
}
