typedef enum bit [1:0] { ONE = 1, TWO = 2 } code;
module tb; code c = TWO; initial $display("%0d", c); endmodule
