import type { Design } from '../design/index.ts';
import type { Parameters, ParameterValues } from '../support/parameters.ts';

/** A built-in circuit, as `nclsim run NAME` finds it. */
export interface Circuit<P extends ParameterValues = ParameterValues> {
  readonly name: string;
  readonly about: string;
  readonly parameters: Parameters<P>;
  design(parameters: P): Design;
}
