// Holds the seed of the property tests.

/** Property tests use one seed, so that they never flake. Set BECKON_SEED to explore others. */
export const SEED = Number(process.env.BECKON_SEED || 20_261_221);
