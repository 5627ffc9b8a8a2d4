//! European option prices and distributions under tempered stable processes.
