library ieee; use ieee.std_logic_1164.all; use ieee.std_logic_arith.all; use ieee.std_logic_unsigned.all;
use ieee.std_logic_misc.all;
entity synopsys is end;
architecture a of synopsys is begin
  process
    variable v : std_logic_vector(3 downto 0) := "1011";
    variable u : std_logic_vector(3 downto 0) := "U01U";
    variable s : signed(3 downto 0) := "1101";
    variable wide : std_logic_vector(4 downto 0);
  begin
    wait for 1 ns;
    wide := unsigned(v) + s;
    report to_string(v + 7) & " " & to_string(v - "01") & " " & to_string(v * v) & " " & to_string(v + '1') & " " & to_string(wide);
    report to_string(conv_integer(v)) & to_string(conv_integer(s)) & to_string(conv_std_logic_vector(-3, 6)) & to_string(sxt(v, 6));
    report to_string(v = "01011") & to_string(v > 3) & to_string(s < 0) & to_string(v < 35) & to_string(shr(v, "01")) & to_string(xor_reduce(v));
    report to_string(u + v) & to_string(u - 1) & to_string(u = v) & to_string(u <= v) & to_string(conv_integer(u));
    wait;
  end process;
end;

library ieee; use ieee.std_logic_1164.all; use ieee.numeric_std.all; use ieee.math_real.all; use std.textio.all;
entity packages is end;
architecture a of packages is begin
  old : entity work.synopsys;
  process
    variable l : line;
    variable seed1, seed2 : positive := 17;
    variable r : real;
    variable a, b : unsigned(5 downto 0);
    variable c, d : signed(5 downto 0);
    variable unset : unsigned(3 downto 0);
    variable v : std_logic_vector(7 downto 0);
    variable i : integer; variable t : time; variable good : boolean; variable ch : character; variable bits : bit_vector(2 downto 0);
    variable word : string(1 to 3);
    file f : text;
    variable status : file_open_status;
  begin
    for x in std_ulogic loop
      for y in std_ulogic loop
        write(l, std_logic_vector'((x and y) & (x or y) & (x xor y) & (x nand y) & (x nor y) & (x xnor y) & resolved(x & y) & (x ?= y))); write(l, ' ');
      end loop;
      write(l, std_logic_vector'((not x) & to_x01(x) & to_x01z(x) & to_ux01(x))); write(l, to_bit(x)); write(l, is_x(x), right, 6);
      writeline(output, l);
    end loop;
    for k in 1 to 12 loop
      uniform(seed1, seed2, r); a := to_unsigned(integer(floor(r * 64.0)), 6);
      uniform(seed1, seed2, r); b := to_unsigned(integer(trunc(r * 63.0)) + 1, 6);
      c := signed(a); d := signed(b);
      write(l, to_string(a + b) & ' ' & to_string(a - b(2 downto 0)) & ' ' & to_hstring(a * b) & ' ' & to_string(a / b) & to_string(a mod b) & to_string(a rem 5));
      write(l, ' ' & to_string(c * d) & ' ' & to_string(c / d) & to_string(c mod d) & to_string(c rem d) & to_string(-c) & to_string(abs c) & to_hstring(c + 3));
      write(l, ' ' & to_string(resize(c, 3)) & to_string(resize(c, 8)) & to_string(resize(a, 3)) & to_string(shift_right(c, 2)) & to_string(rotate_left(a, k)) & to_string(c srl 1));
      write(l, to_integer(c), right, 4); write(l, a < b, left, 6); write(l, c >= d); write(l, a = 100); write(l, std_match(a, "1----0"));
      writeline(output, l);
    end loop;
    report to_string(unset + 1) & to_string(to_integer(unset)) & to_string(unset = 0) & to_string(to_unsigned(99, 4)) & to_string(to_01(unset));
    report to_string(integer(ceil(log2(1000.0)))) & to_string(sqrt(2.0), 4) & to_string(round(-2.5)) & to_string(2.0 ** 0.5, 3) & to_string(sin(math_pi / 6.0), 3);
    l := new string'("  -12 3.5e1 7 ns A5 0101_1X1Z 101 yes");
    read(l, i); read(l, r); read(l, t); hread(l, v);
    report to_string(i) & to_string(r) & to_string(t, ns) & to_string(v);
    read(l, v); read(l, bits); read(l, i, good); report to_string(v) & to_string(bits) & to_string(good);
    deallocate(l);
    file_open(status, f, "absent.txt", read_mode); report file_open_status'image(status);
    file_open(f, "lines.txt", write_mode);
    write(l, string'("abcd")); writeline(f, l); hwrite(l, v); owrite(l, v, right, 5); write(l, 1500 ps); write(l, 2.5, right, 8, 2); writeline(f, l);
    file_close(f);
    file_open(f, "lines.txt");
    while not endfile(f) loop readline(f, l); read(l, ch); read(l, word); report ch & "|" & word & "|" & l.all & to_string(l'length); end loop;
    wait;
  end process;
end;
