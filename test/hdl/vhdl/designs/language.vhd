library ieee; use ieee.std_logic_1164.all;
package kit is
  type pair is record rail1, rail0 : std_logic; end record;
  type pairs is array (natural range <>) of pair;
  type colour is (red, green, blue);
  type counts is array (colour) of integer;
  type grid is array (natural range <>, natural range <>) of integer;
  type words is array (natural range <>) of std_logic_vector;
  type small is range -4 to 11;
  subtype nibble is std_logic_vector(3 downto 0);
  subtype upper is natural range 3 downto 2;
  constant spacer : pair;
  signal global : integer := 7;
  function encode(v : std_logic_vector) return pairs;
  function encode(v : std_logic) return pair;
  function "not"(p : pair) return pair;
  function "+"(a : colour; n : integer) return colour;
  function factorial(n : natural) return natural;
  function sum(values : integer_vector) return integer;
  subtype summed is sum integer;
  procedure swap(a, b : inout integer);
  procedure send(signal d : out pairs; signal ko : in std_logic; v : std_logic_vector; hold : time := 1 ns);
end package;

package body kit is
  constant spacer : pair := (others => '0');
  function encode(v : std_logic) return pair is begin return (rail1 => v, rail0 => not v); end;
  function encode(v : std_logic_vector) return pairs is
    alias w : std_logic_vector(v'length - 1 downto 0) is v;
    variable r : pairs(w'range);
  begin
    for i in r'reverse_range loop r(i) := encode(w(i)); end loop;
    return r;
  end;
  function "not"(p : pair) return pair is begin return (p.rail0, p.rail1); end;
  function "+"(a : colour; n : integer) return colour is begin return colour'val((colour'pos(a) + n) mod 3); end;
  function factorial(n : natural) return natural is
  begin
    if n = 0 then return 1; else return n * factorial(n - 1); end if;
  end;
  function sum(values : integer_vector) return integer is
    variable total : integer := 0;
  begin
    for i in values'range loop total := total + values(i); end loop;
    return total;
  end;
  procedure swap(a, b : inout integer) is constant old : integer := a; begin a := b; b := old; end;
  procedure send(signal d : out pairs; signal ko : in std_logic; v : std_logic_vector; hold : time := 1 ns) is
  begin
    d <= encode(v);
    wait until ko = '0';
    wait for hold;
    d <= (d'range => spacer);
    wait until ko = '1';
  end;
end package body;

library ieee; use ieee.std_logic_1164.all; use work.kit.all;
entity done is
  generic (delay : time := 1 ns; name : string := "plain");
  port (d : in pairs; enable : in std_logic := '1'; ko : out std_logic := '1'; width : out natural);
begin
  assert d'length < 3 report name & " is wide" severity note;
end;
architecture slow of done is begin ko <= '1'; width <= 0; end;
architecture quick of done is begin
  width <= d'length;
  process (all)
    variable any, every : std_logic;
  begin
    any := '0'; every := enable;
    for i in d'range loop
      any := any or d(i).rail0 or d(i).rail1;
      every := every and (d(i).rail0 or d(i).rail1);
    end loop;
    if every then ko <= '0' after delay; elsif not any then ko <= '1' after delay; end if;
  end process;
end;

library ieee; use ieee.std_logic_1164.all;
entity tree is generic (n : positive); port (a : in std_logic_vector(n - 1 downto 0); z : out std_logic); end;
architecture recursive of tree is begin
  g : if n = 1 generate z <= a(0);
  else generate
    signal l, r : std_logic;
  begin
    low : entity work.tree generic map (n / 2) port map (a(n / 2 - 1 downto 0), l);
    high : entity work.tree generic map (n => n - n / 2) port map (z => r, a => a(n - 1 downto n / 2));
    z <= l xor r after 100 ps;
  end generate;
end;

library ieee; use ieee.std_logic_1164.all; use work.kit.all; use std.textio.all;
entity language is end;
architecture a of language is
  component detector is port (d : in pairs; ko : out std_logic); end component;
  for other : detector use entity work.done(slow);
  signal d : pairs(2 downto 0) := (others => spacer);
  signal ko, parity, mixed, inverse, carry, low : std_logic;
  signal width : natural;
  signal n : nibble := x"6";
  signal total : summed := 0;
  signal state : colour;
  signal choice : bit_vector(1 to 2);
  alias top : std_logic is n(3);
begin
  one : entity work.done(quick) generic map (delay => 1.5 ns, name => "one") port map (d => d, ko => ko, width => width);
  other : detector port map (d(1 downto 0), open);
  t : entity work.tree generic map (4) port map (n, parity);
  u : entity work.tree generic map (3) port map (a(0) => ko, a(2 downto 1) => n(upper), z => mixed);
  w : entity work.tree generic map (4) port map (not n, inverse);
  total <= 2, 5 after 3 ns;
  total <= global;
  (carry, low) <= n(1 downto 0);
  with state select choice <= "01" when red | blue, "10" when others;
  b : block is signal late : std_logic; begin late <= top after 2 ns when ko = '1' else unaffected; end block;

  process begin
    send(d, ko, "101");
    n <= 4d"9"; state <= state + 1; global <= 1;
    send(d => d, ko => ko, v => o"2", hold => 10 ns / 3);
    report "sent " & to_string(width) & " " & to_string(total) & " " & to_string(choice) & " " & colour'image(state);
    report time'image(ko'last_event) & std_logic'image(ko'last_value) & boolean'image(n'stable(1 ns));
    wait;
  end process;

  process
    type node; type link is access node;
    type node is record value : integer; rest : link; end record;
    variable list : link;
    variable c : counts := (green => 4, others => 1);
    variable g : grid(0 to 1, 3 downto 1) := ((1, 2, 3), (4, 5, 6));
    variable m : words(0 to 1)(3 downto 0) := ("01XZ", x"c");
    variable i, j : integer := 3;
    variable s : small := small'high;
    variable v : std_logic_vector(7 downto 0) := (7 | 5 => '1', 3 downto 2 => 'Z', others => '0');
    variable p : pair;
    variable text : string(1 to 5) := "hello";
    alias half : std_logic_vector(0 to 3) is v(7 downto 4);
    impure function bump return integer is begin i := i + 1; return i; end;
  begin
    report to_string(c(red)) & to_string(c(green)) & to_string(g(1, 2)) & to_string(g'length(2)) & to_string(g'left(2));
    report to_string(m(0)) & to_string(m(1)(3 downto 2)) & small'image(s - 12) & integer'image(factorial(6));
    j := bump * 10; swap(i, j);
    report integer'image(i) & " " & integer'image(j) & " " & integer'image(-7 mod 3) & integer'image((-7) mod 3) & integer'image((-7) rem 3) & integer'image((-7) / 2);
    half(1) := '1'; v(1 downto 0) := half(0 to 1); v := v(0) & v(7 downto 1);
    report to_string(v) & " " & to_hstring(v) & " " & to_string(v and x"f3") & to_string(xor v(7 downto 4)) & to_string(v sll 2);
    p := not encode('1');
    report std_logic'image(p.rail0) & boolean'image(p = spacer) & boolean'image(encode("10") = (pair'('1', '0'), pair'('0', '1')));
    outer : for x in 1 to 4 loop
      for y in colour loop
        next outer when y = green and x = 1;
        exit outer when x = 3;
        list := new node'(x * 10 + colour'pos(y), list);
      end loop;
    end loop outer;
    while list /= null loop report integer'image(list.value); list := list.all.rest; end loop;
    case i is when 0 to 9 => report "few"; when 40 | 41 => report "forty"; when others => null; end case;
    text(2 to 3) := "ip";
    report text & character'val(33) & integer'image(integer'value(" 42 ") + 16#ff# + 2 ** 4 + integer(2.5) + abs (-1));
    report real'image(real(i) / 16.0) & time'image(2 * 1.5 ns) & integer'image(1 us / 3 ns) & colour'image(colour'succ(red));
    report boolean'image(string'("abc") < "abd") & to_string(maximum(i, j)) & to_string(bit_vector'("1001") ror 1) & to_string(v'high);
    assert i = 0;
    assert i = 0 report "said ""no""" severity warning;
    wait;
  end process;
end;
