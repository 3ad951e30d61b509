from scatterbuf.cli.main import main

raise SystemExit(main())
