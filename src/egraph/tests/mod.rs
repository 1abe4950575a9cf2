mod saturate;
mod search;
