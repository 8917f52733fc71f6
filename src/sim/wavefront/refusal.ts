/** Why the wavefront kernel cannot take a circuit or a feed. The message completes "because ...". */
export class Refusal extends Error {}

/** The circuit looked fit, but under these tokens and delays a gate might not switch just once each way. */
export class BrokenPremise extends Refusal {}
