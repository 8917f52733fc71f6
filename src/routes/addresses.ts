import { captureFormat, readCapture } from './formats/capture.ts';
import { eachRow, looksLikeAddress } from './formats/fields.ts';
import { Input, type InputOptions } from './formats/input.ts';
import { isMrt } from './formats/mrt.ts';
import { MAX_ADDRESSES, tooMany } from './limits.ts';
import { familyName, parseAddress } from './prefix.ts';

const ADDRESS_COLUMNS =
  'destination destinationip destinationaddress dst dstip ipdst dstaddr daddr dest destip address ipaddress addr ip key';

function readAddressList(input: Input, width: number, add: (address: bigint) => void): void {
  const hostLength = `/${width}`;
  eachRow(input, {
    columns: { address: ADDRESS_COLUMNS.split(' ') },
    isData: ([first = '', second = '']) =>
      looksLikeAddress(first) || (/^(?:\d+|0[xb]\w+)$/i.test(first) && !/^[A-Za-z]{3,}$/.test(second)),
    visit(fields, columns) {
      const word = fields[columns?.address ?? 0] ?? '';
      add(parseAddress(word.endsWith(hostLength) ? word.slice(0, -hostLength.length) : word, width));
      if (columns || fields.length === 1) return;
      input.note(
        'columns',
        () => 'took the first column as the address',
        'name the columns in a header, such as "src,dst", to choose another',
      );
    },
  });
}

function addressesIn(input: Input, width: number): bigint[] {
  const addresses: bigint[] = [];
  const add = (address: bigint) => {
    if (addresses.push(address) > MAX_ADDRESSES) throw tooMany('addresses', input.file, MAX_ADDRESSES);
  };
  if (captureFormat(input.bytes)) {
    readCapture(input, (found) => {
      if (found.width === width) add(found.address);
      else
        input.note(
          'family',
          () => `skipped an ${familyName(found.width)} packet because the table is ${familyName(width)}`,
        );
    });
  } else if (isMrt(input.bytes)) throw input.refuse('it holds MRT routes, not traffic', 'give it as the table');
  else readAddressList(input, width, add);
  input.sendNotes();
  if (addresses.length > 0) return addresses;
  throw input.refuse(
    `it has no ${familyName(width)} addresses`,
    'give one address a line, or a pcap or pcapng capture',
  );
}

/** Destinations of `width` bits from an address list, or from a pcap or pcapng capture. `-` is standard input. */
export async function readAddresses(path: string, width: number, options: InputOptions = {}): Promise<bigint[]> {
  return addressesIn(new Input(path, options), width);
}

/** As `readAddresses`, from text or bytes in memory. */
export function parseAddresses(content: string | Uint8Array, width: number, options: InputOptions = {}): bigint[] {
  return addressesIn(new Input('addresses', options, content), width);
}
