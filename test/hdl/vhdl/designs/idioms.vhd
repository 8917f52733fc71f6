library ieee; use ieee.std_logic_1164.all;
package old is
  type integer_vector is array (natural range <>) of integer;
  type link is record req, ack : std_logic; data : std_logic_vector(3 downto 0); end record;
  constant idle : link := (req => 'Z', ack => 'Z', data => (others => 'Z'));
  procedure put(signal c : inout link; n : std_logic_vector);
end old;
package body old is
  procedure put(signal c : inout link; n : std_logic_vector) is begin
    c.data <= n; c.req <= '1' after 1 ns;
    wait until c.ack = '1'; c.req <= '0'; wait until c.ack = '0';
  end put;
end old;

library ieee; use ieee.std_logic_1164.all; use ieee.numeric_std.all; use ieee.math_real.all; use work.old.all;
entity sink is
  generic (depth : integer := 5);
  port (c : inout link := idle; count : buffer unsigned(integer(ceil(log2(real(depth)))) - 1 downto 0) := (others => '0'));
end entity sink;
architecture rtl of sink is
  type memory is array (0 to depth - 1) of std_logic_vector(3 downto 0);
  type states is (waiting, busy);
  signal m : memory := (others => (others => '0'));
  signal state : states;
begin
  c.ack <= c.req after 2 ns;
  store : process (c.req)
    variable two : std_logic_vector(1 downto 0);
  begin
    if c.req'event and c.req = '1' then
      m(to_integer(count)) <= c.data; count <= count + "1"; two := c.data(1) & c.data(0);
      case two is when "00" | "11" => state <= busy; when others => state <= waiting; end case;
    end if;
  end process store;
  process (state, m) begin report states'image(state) & integer'image(to_integer(unsigned('0' & m(1)))); end process;
end architecture rtl;

library ieee; use ieee.std_logic_1164.all; use ieee.numeric_std.all; use ieee.math_real.all; use work.old.all;
entity idioms is constant n : natural := 2; end;
architecture a of idioms is
  component consumer generic (depth : integer); port (c : inout link; count : buffer unsigned(2 downto 0)); end component;
  for all : consumer use entity work.sink(rtl);
  constant period : time := 5 ns;
  constant table : work.old.integer_vector(1 to 2) := (3, 4);
  signal c : link := idle;
  signal count : unsigned(2 downto 0);
  signal clk : std_logic := '0';
  signal done : boolean := false;
  procedure watch(signal s : in unsigned) is begin report "count " & integer'image(to_integer(s)); end;
begin
  u : consumer generic map (depth => 8) port map (c, count);
  clk <= not clk after period / 2 when not done else '0';
  watch(count);
  process
    variable s1, s2 : integer := 5;
    variable r : real;
  begin
    for i in 0 to 2 ** n + table(1) - 1 loop
      wait until rising_edge(clk);
      uniform(s1, s2, r); wait for r * period;
      put(c, std_logic_vector(to_unsigned(i * 3 mod 16, c.data'length)));
      if c.data = (c.data'range => '0') then report "zero at " & time'image(now); end if;
      if c.data(1 downto 0) /= "01" and count > 2 then report "late"; end if;
    end loop;
    done <= true;
    wait;
  end process;
end a;
