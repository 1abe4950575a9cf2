//! Tables whose laws hold of finite threads, and say more through recursion.
