module Inner = Zed
