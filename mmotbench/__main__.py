from mmotbench.cli.main import main

main()
