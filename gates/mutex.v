// The mutual-exclusion element. Written by `nclsim export --library`: do not edit.
`timescale 1ps / 1ps

// Grants the earlier request, R1 in a tie, and holds the grant until that request falls. It is never metastable.
module MUTEX #(
  parameter DELAY = 60
) (output reg G1 = 0, output reg G2 = 0, input R1, R2);
  // Copied at the end of an instant, so that a tie is seen as one.
  reg [2:1] asked = 0;
  always @(R1, R2) asked <= {R2 === 1'b1, R1 === 1'b1};

  always begin
    wait (asked != 0);
    if (asked[1]) begin
      #DELAY G1 <= asked[1];
      wait (!asked[1]);
      #DELAY G1 <= 0;
    end else begin
      #DELAY G2 <= asked[2];
      wait (!asked[2]);
      #DELAY G2 <= 0;
    end
  end
endmodule
