control("statistic");
