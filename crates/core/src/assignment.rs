//! The assignment problem, by shortest augmenting paths.

/// A column for each row of `costs`, so that their sum is least and no column is taken more than its count of
/// times. Rows beyond all counts get their cheapest column.
pub(crate) fn cheapest_assignment(costs: &[Vec<f64>], counts: &[usize]) -> Vec<usize> {
    let mut holders: Vec<Vec<usize>> = vec![Vec::new(); counts.len()];
    // Under these prices, every placed row has its cheapest column.
    let mut prices = vec![0.0; counts.len()];
    let mut chosen = Vec::new();
    for (row, own) in costs.iter().enumerate() {
        let mut extra: Vec<f64> = own.iter().zip(&prices).map(|(cost, price)| cost + price).collect();
        // The row that would move into each column, and the columns that are full and settled.
        let (mut movers, mut is_settled) = (vec![row; counts.len()], vec![false; counts.len()]);
        let is_full = |column: usize| holders[column].len() >= counts[column];
        let free = loop {
            let open = (0..counts.len()).filter(|&column| !is_settled[column]);
            match open.min_by(|&a, &b| extra[a].total_cmp(&extra[b]).then(is_full(a).cmp(&is_full(b)))) {
                Some(column) if is_full(column) => {
                    is_settled[column] = true;
                    for &holder in &holders[column] {
                        let left = extra[column] - costs[holder][column] - prices[column];
                        for other in (0..counts.len()).filter(|&other| !is_settled[other]) {
                            let through = left + costs[holder][other] + prices[other];
                            if through < extra[other] {
                                (extra[other], movers[other]) = (through, holder);
                            }
                        }
                    }
                }
                free => break free,
            }
        };
        chosen.push((0..counts.len()).min_by(|&a, &b| own[a].total_cmp(&own[b])).unwrap_or(0));
        let Some(mut column) = free else { continue };
        for settled in (0..counts.len()).filter(|&settled| is_settled[settled]) {
            prices[settled] += extra[column] - extra[settled];
        }
        loop {
            let mover = movers[column];
            holders[column].push(mover);
            column = std::mem::replace(&mut chosen[mover], column);
            if mover == row {
                break;
            }
            holders[column].retain(|&holder| holder != mover);
        }
    }
    chosen
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Random;

    #[test]
    fn it_equals_enumeration() {
        for seed in 0..300 {
            let mut random = Random::new(seed);
            let costs: Vec<Vec<f64>> =
                (0..5).map(|_| (0..4).map(|_| random.below(9) as f64).collect()).collect();
            let counts = [2, random.below(2), 1, 2 + random.below(2)];
            let total = |columns: &[usize]| {
                let fits =
                    (0..4).all(|column| columns.iter().filter(|&&c| c == column).count() <= counts[column]);
                fits.then(|| costs.iter().zip(columns).map(|(row, &column)| row[column] as u32).sum::<u32>())
            };
            let least =
                (0..1024).filter_map(|code| total(&[0, 2, 4, 6, 8].map(|shift| code >> shift & 3))).min();
            assert_eq!(total(&cheapest_assignment(&costs, &counts)), least, "seed {seed}");
        }
        assert_eq!(cheapest_assignment(&[vec![1.0, 2.0], vec![4.0, 3.0]], &[1, 0]), [0, 1]);
    }
}
