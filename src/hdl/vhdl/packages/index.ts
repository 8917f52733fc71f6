import { Scope } from '../model/scope.ts';
import { STD_ULOGIC_VECTOR } from '../model/standard.ts';
import { logicPackage, miscPackage } from './logic.ts';
import { NativePackage } from './native.ts';
import { numericPackage, numericUnsignedPackage, SIGNED, UNSIGNED } from './numeric.ts';
import { envPackage, mathPackage, standardPackage } from './standard.ts';
import { arithPackage, vectorArithmeticPackage } from './synopsys.ts';
import { declareVectorText, textioPackage } from './textio.ts';

const MAKERS: Record<string, () => NativePackage> = {
  standard: standardPackage,
  textio: textioPackage,
  env: envPackage,
  math_real: mathPackage,
  std_logic_1164() {
    const made = logicPackage();
    declareVectorText(made, STD_ULOGIC_VECTOR, true);
    return made;
  },
  std_logic_textio() {
    const made = new NativePackage();
    declareVectorText(made, STD_ULOGIC_VECTOR, true);
    return made;
  },
  numeric_std() {
    const made = numericPackage();
    for (const type of [UNSIGNED, SIGNED]) declareVectorText(made, type, false);
    return made;
  },
  numeric_std_unsigned: numericUnsignedPackage,
  std_logic_arith: arithPackage,
  std_logic_unsigned: () => vectorArithmeticPackage(false),
  std_logic_signed: () => vectorArithmeticPackage(true),
  std_logic_misc: miscPackage,
  ieee_std_context() {
    const made = new NativePackage();
    made.scope.isContext = true;
    for (const name of ['std_logic_1164', 'numeric_std'])
      made.scope.uses.push({ scope: builtInPackage(name) as Scope });
    return made;
  },
};

const scopes = new Map<string, Scope>();

/** A package of the libraries `std` and `ieee`, made when it is first used. */
export function builtInPackage(name: string): Scope | undefined {
  if (!scopes.has(name) && Object.hasOwn(MAKERS, name)) scopes.set(name, MAKERS[name]().scope);
  return scopes.get(name);
}

/** What every design unit sees without a clause. */
export function rootScope(): Scope {
  const scope = new Scope();
  for (const name of ['std', 'work', 'ieee']) scope.declare(name, { kind: 'library', name });
  scope.uses.push({ scope: builtInPackage('standard') as Scope });
  return scope;
}
