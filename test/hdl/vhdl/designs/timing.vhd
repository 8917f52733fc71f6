library ieee; use ieee.std_logic_1164.all;
entity sleepy is port (a, b, s : in std_logic; z : out std_logic); end;
architecture a of sleepy is begin
  process (a, b, s) begin
    if s = '1' then z <= '0' after 5 ns;
    elsif a = '1' and b = '1' then z <= '1' after 2 ns;
    else z <= '0' after 1 ns;
    end if;
  end process;
end;

library ieee; use ieee.std_logic_1164.all;
entity timing is end;
architecture a of timing is
  signal p, inertial_p, transport_p, rejected, wave, clk, late_clk, q0, q1, q2, s, z, unset, x : std_logic;
  signal wire, pulled, seen : std_logic;
  signal d0, d1, d2 : bit;
  signal e0, e1 : boolean;
begin
  p <= '0', '1' after 10 ns, '0' after 11 ns, '1' after 20 ns, '0' after 23 ns, '1' after 30 ns, '0' after 40 ns;
  inertial_p <= p after 4 ns;
  transport_p <= transport p after 4 ns;
  rejected <= reject 2 ns inertial p after 4 ns;
  process begin
    wave <= '0';
    wave <= transport '1' after 5 ns, '0' after 8 ns, '1' after 12 ns;
    wait for 1 ns;
    wave <= transport 'X' after 9 ns;
    wait for 20 ns;
    wave <= '1' after 3 ns; wave <= '1' after 6 ns;
    wait for 10 ns;
    wave <= '0' after 3 ns; wave <= '1' after 6 ns;
    wait;
  end process;
  x <= not wave;
  process (p'delayed(2500 ps)) begin report to_string(p'delayed(2500 ps)); end process;

  -- A clock that comes a delta cycle late lets data through two flip-flops.
  clk <= '0', '1' after 12 ns, '0' after 15 ns, '1' after 21 ns, '0' after 25 ns, '1' after 31 ns;
  late_clk <= clk;
  q0 <= p when rising_edge(clk);
  process (late_clk) begin if late_clk'event and late_clk = '1' then q1 <= q0; end if; end process;
  q2 <= q0 when rising_edge(clk);

  s <= '0', '1' after 34 ns, '0' after 35 ns, '1' after 36 ns;
  g : entity work.sleepy port map (p, '1', s, z);

  e0 <= true after 5 ns, false after 15 ns; e1 <= true after 10 ns, false after 20 ns;
  wire <= '1' when e0 else 'Z';
  wire <= '0' when e1 else 'Z';
  pulled <= 'H';
  pulled <= '0' when e1 else 'Z';
  seen <= '1' when pulled = '1' else not pulled;
  process (wire, pulled, seen, x) begin report to_string(std_logic_vector'(wire & pulled & seen & x & (unset and '1'))); end process;

  d1 <= d0; d2 <= d1;
  process begin
    wait for 50 ns;
    d0 <= '1';
    for i in 1 to 4 loop report to_string(bit_vector'(d0 & d1 & d2)); wait for 0 ns; end loop;
    wait until d0 = '1' for 3 ns;
    report "timed out";
    d0 <= '0' after 1 ns;
    wait on d1, d2 until d2 = '0' for 10 ns;
    report "came";
    wait for 20 ns;
    std.env.finish;
  end process;
  first : process begin wait for 60 ns; report "first"; wait on clk for 1 ns; report "first again"; wait; end process;
  second : process begin wait for 60 ns; report "second"; wait for 1 ns; report "second again"; wait; end process;
  process (d0) begin report "one sees " & to_string(d0); end process;
  process (d0) begin report "two sees " & to_string(d0); end process;
  assert z /= '1' report "z is high" severity note;
end;
