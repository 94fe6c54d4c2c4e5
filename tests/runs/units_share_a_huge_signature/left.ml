let value = Tower.Top.L.R.L.R.L.R.L.R.L.v
