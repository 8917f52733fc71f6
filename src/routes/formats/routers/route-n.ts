import { parseWrittenPrefix } from '../../prefix.ts';
import { looksLikeAddress } from '../fields.ts';
import type { Input } from '../input.ts';
import type { PathSink } from '../path.ts';
import { RouterOutput } from './output.ts';
import { gatewayOr, wordsOf } from './words.ts';

/** Linux's `route -n` and `netstat -rn`, for IPv4 and IPv6. The lowest metric wins. */
export function readRouteN(input: Input, sink: PathSink): void {
  const output = new RouterOutput(input, sink, 'route -n');
  let hasMetric = true;
  output.read((line) => {
    const words = wordsOf(line);
    if (words[0] === 'Destination') hasMetric = /\sMet/.test(line);
    // Only the IPv4 table has a column for the mask.
    const hasMask = looksLikeAddress(words[2] ?? '');
    const [destination, gateway] = words;
    if (!hasMask && !/\/\d+$/.test(destination)) return output.otherLine(line);
    const [flags, metric, ...rest] = words.slice(hasMask ? 3 : 2);
    if (rest.length < 3) throw output.unreadable();
    const network = destination === 'default' ? '0.0.0.0' : destination.replace('[::]', '::');
    output.open(() => parseWrittenPrefix(hasMask ? `${network}/${words[2]}` : network));
    const label = flags.includes('!') ? 'unreachable' : gatewayOr(gateway.replace(/^-$/, '*'), rest.at(-1));
    // The kernel's last resort has a metric of -1, which is 2^32 - 1.
    output.add(label, hasMetric ? Number(metric) >>> 0 : 0);
  });
}
