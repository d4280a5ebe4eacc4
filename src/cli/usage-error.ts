/** The command line itself is wrong. Beckon then exits with status 2. */
export class UsageError extends Error {}
