import type { Direction } from '../../processes/expressions/data.ts';
import { unsupported } from '../../sources.ts';
import type { InterfacePort, Item, Modport } from '../syntax.ts';
import type { Cursor } from './cursor.ts';
import { isDirection, startsDeclaration } from './declaration.ts';

const REST_OF_PORT = /(?:\.\s*\w+\s+)?[a-z_]/iy;

/** Whether a port of a module starts as `link.source out`, `link out` or `interface out` does. */
export const startsInterfacePort = (cursor: Cursor): boolean =>
  cursor.kind === 'name' && !startsDeclaration(cursor) && cursor.isFollowedBy(REST_OF_PORT);

/** A bare name repeats the type of the port before it. */
export function parseInterfacePort(cursor: Cursor, before: Item | undefined): InterfacePort {
  let { type, modport } = before?.kind === 'interface-port' ? before : ({} as Partial<InterfacePort>);
  if (startsInterfacePort(cursor)) {
    type = cursor.acceptWord('interface') ? undefined : cursor.identifier();
    modport = cursor.accept('.') ? cursor.identifier() : undefined;
  }
  const { at, name } = cursor.name();
  if (cursor.is('[')) unsupported(at, 'a port that is an array of interfaces', 'give each a port of its own');
  return { kind: 'interface-port', at, name, type, modport };
}

/** What follows the word `modport`, for one name. */
export function parseModport(cursor: Cursor): Modport {
  const { at, name } = cursor.name();
  const directions = new Map<string, Direction>();
  let direction: Direction | undefined;
  cursor.expect('(');
  do {
    if (isDirection(cursor)) direction = cursor.advance() as Direction;
    else if (cursor.acceptWord('ref')) direction = 'inout';
    else if (cursor.acceptWord('import')) direction = undefined;
    if (cursor.kind !== 'name' || !/[,)]/.test(cursor.peekCharacter())) {
      unsupported(cursor.at, 'this item of a modport', 'list only names of signals and of imported tasks');
    }
    const member = cursor.identifier();
    if (direction) directions.set(member, direction);
  } while (cursor.accept(','));
  cursor.expect(')');
  return { kind: 'modport', at, name, directions };
}
