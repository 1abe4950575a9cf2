//! Right uses and near misses of each rule.
