A user's cells, with pins in any order and supplies by several names
.param unit = 0.5u

.SUBCKT inv_x1 VPWR VGND Y a
Mp Y a VPWR VPWR pch w=1u l=0.2u
Mn Y a VGND VGND nch w=0.5u l=0.2u $ the pull-down
.ENDS inv_x1

* A C-element with a weak keeper, and both outputs.
.subckt celem B A q qn vdd gnd
M1 qn A p vdd pch w={4 * unit} l=0.2u
M2 p B vdd vdd pch w={4 * unit} l=0.2u
M3 qn A n gnd nch w='2*unit' l=0.2u
M4 n B gnd gnd nch
+ w='2*unit' l=0.2u
Xout vdd gnd q qn inv_x1
M5 qn q vdd vdd pch w=0.3u l=1u
M6 qn q gnd gnd nch w=0.3u l=2u
.ends

* Its supplies are global.
.subckt nand2 Y A B
M1 Y A vdd! vdd! pch w=1u l=0.2u
M2 Y B vdd! vdd! pch w=1u l=0.2u
M3 Y A n gnd! nch w=1u l=0.2u
M4 n B gnd! gnd! nch w=1u l=0.2u
.ends
.end
