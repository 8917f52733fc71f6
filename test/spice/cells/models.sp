* Square-law transistors of no real process, which ngspice runs quickly.
.model nch nmos level=1 vto=0.5 kp=200u lambda=0.05
+ tox=4n cgso=0.3n cgdo=0.3n
.model pch pmos level=1 vto=-0.5 kp=80u lambda=0.05
+ tox=4n cgso=0.3n cgdo=0.3n
