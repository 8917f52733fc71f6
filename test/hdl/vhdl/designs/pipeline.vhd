-- Two NCL registers around an AND gate. Everything comes before what it uses.
library ieee; use ieee.std_logic_1164.all;
library ncl; use ncl.rails.all;
entity pipeline is
  generic (width : positive := 2);
  port (a, b : in dual_vector(width - 1 downto 0); z : out dual_vector(width - 1 downto 0);
        ki, rst : in std_logic; ko : out std_logic);
end;
architecture structure of pipeline is
  signal given, held : dual_vector(2 * width - 1 downto 0);
  signal both : dual_vector(width - 1 downto 0);
  signal request : std_logic;
begin
  given <= a & b;
  first : entity ncl.stage generic map (2 * width) port map (given, request, rst, held, ko);
  bits : for i in z'range generate
    alias x : dual is held(width + i);
    alias y : dual is held(i);
    signal m : std_logic_vector(0 to 2);
  begin
    g00 : th22 port map (x.rail0, y.rail0, m(0));
    g01 : th22 port map (x.rail0, y.rail1, m(1));
    g10 : th22 port map (x.rail1, y.rail0, m(2));
    g11 : th22 port map (x.rail1, y.rail1, both(i).rail1);
    both(i).rail0 <= m(0) or m(1) or m(2) after 30 ps;
  end generate;
  second : entity ncl.stage generic map (width) port map (both, ki, rst, z, request);
end;

library ieee; use ieee.std_logic_1164.all; use work.rails.all;
entity stage is
  generic (n : positive);
  port (d : in dual_vector(n - 1 downto 0); ki, rst : in std_logic; q : out dual_vector(n - 1 downto 0); ko : out std_logic);
end;
architecture structure of stage is
  signal full, chain : std_logic_vector(n - 1 downto 0);
begin
  bits : for i in d'range generate
    r0 : entity work.th22n port map (d(i).rail0, ki, rst, q(i).rail0);
    r1 : entity work.th22n port map (d(i).rail1, ki, rst, q(i).rail1);
    full(i) <= q(i).rail0 or q(i).rail1 after 20 ps;
    more : if i > 0 generate c : th22 port map (chain(i - 1), full(i), chain(i)); end generate;
  end generate;
  chain(0) <= full(0);
  ko <= not chain(n - 1) after 10 ps;
end;

library ieee; use ieee.std_logic_1164.all;
package rails is
  type dual is record rail1, rail0 : std_logic; end record;
  type dual_vector is array (natural range <>) of dual;
  component th22 port (a, b : in std_logic; z : out std_logic); end component;
end;

library ieee; use ieee.std_logic_1164.all;
entity th22 is port (a, b : in std_logic; z : out std_logic); end;
architecture behaviour of th22 is begin
  process (a, b) begin
    if a = '1' and b = '1' then z <= '1' after 40 ps;
    elsif a = '0' and b = '0' then z <= '0' after 35 ps;
    end if;
  end process;
end;

library ieee; use ieee.std_logic_1164.all;
entity th22n is port (a, b, rst : in std_logic; z : out std_logic); end;
architecture behaviour of th22n is
  signal state : std_logic;
begin
  state <= not rst and ((a and b) or (state and (a or b))) after 45 ps;
  z <= state;
end;
