/** A line that starts a routing instance, a table, or both. */
interface Heading {
  name: string;
  instance?: string;
  /** `other IP` is a table of IP prefixes that packets are not forwarded by, such as one for multicast checks. */
  holds?: 'unicast' | 'other IP' | 'not IP';
}

const VRF =
  /^\s*(?:VRF(?: name)?:?|Routing Tables? ?:|Route Distinguisher:|IPv[46] routes for table|[\w ]{1,40} for VRF[ =]*) *(?<=[ =])"?([^\s",]+?)[":,]*(?:\s|$)/;
const ADDRESS_FAMILY = /\baddress family:? +([A-Za-z][\w -]{1,40})/i;
const JUNOS_TABLE = /^\s*(\S{1,100}): \d+ destinations/;
const BIRD_TABLE = /^Table (\S+):\s*$/;

function familyHolds(name: string): Heading['holds'] {
  if (!/^(?:IP|VPN)v[46]\b(?! (?:MVPN|MDT|Flow|RT|SR|Tunnel))/i.test(name)) return 'not IP';
  return /multicast/i.test(name) ? 'other IP' : 'unicast';
}

/** Junos forwards by inet.0 and inet6.0 of each instance, apart from those that it keeps for itself. */
function junosHeading(name: string): Heading {
  const instance = /^(?!__)(\S*?)inet6?\.0$/.exec(name)?.[1];
  if (instance !== undefined) return { name, instance, holds: 'unicast' };
  return { name, holds: /inet6?\.[023]$/.test(name) ? 'other IP' : 'not IP' };
}

/** The heading that a line of a router's output is, if it is one. */
export function headingOf(line: string): Heading | undefined {
  if (!/VRF|[Tt]able|Distinguisher|[Ff]amily|destinations/.test(line)) return undefined;
  const junos = JUNOS_TABLE.exec(line)?.[1];
  if (junos) return junosHeading(junos);
  const instance = VRF.exec(line)?.[1] ?? BIRD_TABLE.exec(line)?.[1].replace(/[46]$/, '');
  const family = ADDRESS_FAMILY.exec(line)?.[1].trim();
  if (family) return { name: family, instance, holds: familyHolds(family) };
  return instance === undefined ? undefined : { name: instance, instance };
}
