control("tolerance");
