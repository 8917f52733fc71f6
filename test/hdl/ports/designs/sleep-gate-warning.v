module th22m_x(input a, b, s, output z); assign #1 z = a & b & ~s; endmodule
module tb; th22m_x g(1'b1, 1'b1, 1'b0, z); initial #2 $display(z); endmodule
