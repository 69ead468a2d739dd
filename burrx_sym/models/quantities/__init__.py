"""What follows from any lifetime: functions of time, quantiles and moments."""
