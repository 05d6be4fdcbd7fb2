from pcbemc.cli import main

raise SystemExit(main())
