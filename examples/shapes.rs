//! Finds a shape in a price series, and copied code in which the variables were renamed.

use packmatch::equivalence::{CartesianTree, Matcher, OrderPreserving, Parameterized};

fn main() {
    let prices = [101.0, 104.5, 102.0, 108.0, 103.0, 105.5, 99.0, 99.5, 99.2, 99.8, 99.4, 101.5, 96.0];
    let head_and_shoulders = [2.0, 5.0, 3.0, 7.0, 4.0, 6.0, 1.0];
    let same_order: Vec<_> = Matcher::new(OrderPreserving, &head_and_shoulders).find_iter(&prices).collect();
    let same_lows: Vec<_> = Matcher::new(CartesianTree, &head_and_shoulders).find_iter(&prices).collect();
    println!("head and shoulders from day {same_order:?}; the same lows from day {same_lows:?}");

    let tokens = |code: &'static str| code.split(' ').collect::<Vec<_>>();
    let is_variable = |token: &&str| token.starts_with(char::is_alphabetic) && *token != "let";
    let swap = Matcher::new(Parameterized::new(is_variable), &tokens("let t = a ; a = b ; b = t ;"));
    let code = tokens("n = 0 ; let old = left ; left = right ; right = old ; let k = p ; p = q ; q = p ;");
    println!("swaps at token {:?}", swap.find_iter(&code).collect::<Vec<_>>());
}
